// A small painter for signed distance fields, and a PNG writer. A shape maps a point to its distance from the outline,
// negative inside. A cell spans -1 to 1 on both axes.
import { crc32, deflateSync } from 'node:zlib';

const clamp = (value) => Math.min(1, Math.max(0, value));

export const circle = (cx, cy, radius) => (x, y) => Math.hypot(x - cx, y - cy) - radius;
export const outline = (shape, width) => (x, y) => Math.abs(shape(x, y)) - width / 2;
export const mirrored = (shape) => (x, y) => shape(x, Math.abs(y));

export const line = (ax, ay, bx, by, radius) => (x, y) => {
  const along = clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2));
  return Math.hypot(x - ax - (bx - ax) * along, y - ay - (by - ay) * along) - radius;
};

export function polygon(...corners) {
  const edges = corners.map((corner, index) => [...corner, ...corners[(index + 1) % corners.length]]);
  const distances = edges.map((edge) => line(...edge, 0));
  return (x, y) => {
    const crossed = edges.filter(
      ([ax, ay, bx, by]) => ay > y !== by > y && x < ax + ((bx - ax) * (y - ay)) / (by - ay),
    );
    return Math.min(...distances.map((distance) => distance(x, y))) * (crossed.length % 2 === 1 ? -1 : 1);
  };
}

/** A polygon from its upper half: the lower half is the reflection. */
export const symmetric = (...half) =>
  polygon(
    ...half,
    ...half
      .slice(1, -1)
      .map(([x, y]) => [x, -y])
      .toReversed(),
  );

/** `count` copies of a shape around the centre. */
export const around = (count, shape) => (x, y) => {
  const sector = (2 * Math.PI) / count;
  const angle = Math.atan2(y, x) - sector * Math.round(Math.atan2(y, x) / sector);
  return shape(Math.hypot(x, y) * Math.cos(angle), Math.hypot(x, y) * Math.sin(angle));
};

/** Coats of paint: each has a colour, and a cover from 0 to 1 at every point. */
export const fill = (shape, color, opacity = 1) => ({
  color,
  cover: (x, y, pixel) => opacity * clamp(0.5 - shape(x, y) / pixel),
});
export const glow = (shape, color, reach, opacity = 1) => ({
  color,
  cover: (x, y) => opacity * (1 - clamp(shape(x, y) / reach)) ** 3,
});
export const fadingLeft = ({ color, cover }) => ({
  color,
  cover: (x, y, pixel) => cover(x, y, pixel) * clamp((x + 0.9) / 1.3) ** 1.5,
});

/** The RGBA bytes of `coats`, laid one over another, at a point. */
export function paintPixel(coats, x, y, pixel) {
  let channels = [0, 0, 0];
  let alpha = 0;
  for (const { color, cover } of coats) {
    const amount = cover(x, y, pixel);
    channels = channels.map((under, index) => ((color >> (16 - 8 * index)) & 0xff) * amount + under * (1 - amount));
    alpha = amount + alpha * (1 - amount);
  }
  return alpha < 0.002 ? [0, 0, 0, 0] : [...channels.map((value) => value / alpha), alpha * 255].map(Math.round);
}

export function encodePng(width, height, rgba) {
  const word = (value) => Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  const rows = Array.from({ length: height }, (_, y) => [
    Buffer.of(0),
    rgba.subarray(y * width * 4, (y + 1) * width * 4),
  ]);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.concat([word(width), word(height), Buffer.of(8, 6, 0, 0, 0)])),
    chunk('IDAT', deflateSync(Buffer.concat(rows.flat()), { level: 9 })),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
