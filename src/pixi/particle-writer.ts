// The loops that write particles from columns.
import type { IParticle } from 'pixi.js';
import type { SpriteColumns } from './options.js';
import type { SpriteTextures } from './sprite-textures.js';

/** Particle `i` gets the values of `eids[i]`. A closure, so that V8 can build a lone layer's columns into the loop. */
export type ParticleWriter = (particles: readonly IParticle[]) => void;

export function writingPositions(columns: SpriteColumns, eids: Int32Array): ParticleWriter {
  const { x, y } = columns;
  return function writePositions(particles) {
    for (let index = 0; index < particles.length; index++) {
      const eid = eids[index];
      const particle = particles[index];
      particle.x = x[eid];
      particle.y = y[eid];
    }
  };
}

export function writingAll(columns: SpriteColumns, eids: Int32Array, looks: SpriteTextures): ParticleWriter {
  const { x, y, rotation, scaleX, scaleY, tint, alpha } = columns;
  const { textures, choices } = looks;
  const hasTextures = looks.only === undefined;
  const hasColors = tint !== undefined || alpha !== undefined;
  return function writeParticles(particles) {
    for (let index = 0; index < particles.length; index++) {
      const eid = eids[index];
      const particle = particles[index];
      particle.x = x[eid];
      particle.y = y[eid];
      if (rotation !== undefined) particle.rotation = rotation[eid];
      if (scaleX !== undefined) particle.scaleX = scaleX[eid];
      if (scaleY !== undefined) particle.scaleY = scaleY[eid];
      if (hasTextures === true) {
        const texture = textures[choices[index]];
        if (particle.texture !== texture) particle.texture = texture;
      }
      if (hasColors === false) continue;
      const rgb = tint === undefined ? 0xffffff : tint[eid];
      const level = alpha === undefined ? 1 : alpha[eid];
      const opacity = level >= 1 ? 255 : level > 0 ? (level * 255) | 0 : 0;
      particle.color = (opacity << 24) | ((rgb & 0xff) << 16) | (rgb & 0xff00) | ((rgb >> 16) & 0xff);
    }
  };
}
