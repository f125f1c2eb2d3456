// Where each picture is in the atlas.

/** Frames in one walk cycle, and steps in a health bar. */
export const STRIDE = 4;
export const BAR_STEPS = 8;

export const FRAME = {
  slime: 0,
  imp: 4,
  ogre: 8,
  plot: 12,
  tower: 13,
  turret: 14,
  shot: 15,
  puff: 16,
  tree: 17,
  keep: 18,
  bar: 19,
};
export const FRAME_COUNT = FRAME.bar + BAR_STEPS;
