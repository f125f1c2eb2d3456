// Takes the search down each of its branches, once for a page, before a game's frames come to depend on it.
//
// V8 leaves a branch that has never run out of the code that it optimises. The first tie, crowd or ray along an axis,
// perhaps minutes into a game, would then send the search back to the interpreter, where each fraction is garbage.
import { Cells } from './cells.js';
import { Region } from './region.js';
import { Search } from './search.js';

const POINT_COUNT = 96;
/** These lie on a few spots, which makes ties and a crowd. The rest are spread out. */
const CROWD_COUNT = 56;
const RADII = [0.3, 2.5, 6.5, 99.5];
/** V8 takes no notes on a function's first several calls. */
const TURNS = 20;

let hasRehearsed = false;

/** Takes some milliseconds the first time, and none after that. It touches no heap. */
export function rehearseSearch(): void {
  if (hasRehearsed) return;
  hasRehearsed = true;
  const cells = buildScene();
  const region = new Region();
  const search = new Search(cells, region);
  for (let turn = 0; turn < TURNS; turn++) {
    const aim = (): void => {
      region.x = ((turn * 7) % 23) - 3.5;
      region.y = ((turn * 5) % 19) - 3.5;
      region.radius = RADII[turn % RADII.length];
    };
    search.skipped = turn % 3 === 0 ? -1 : turn;
    aim();
    search.findNearest(turn % 7);
    aim();
    region.makeCircle();
    search.findAsListed();
    region.makeBox();
    search.findAsListed();
    aim();
    region.directionX = (turn % 3) - 1;
    region.directionY = (turn % 5) - 2;
    region.length = 9.5;
    region.makeRay();
    search.findAlongRay();
  }
}

function buildScene(): Cells {
  const buffer = new ArrayBuffer(Cells.bytesFor(POINT_COUNT));
  const cells = new Cells({ i32: new Int32Array(buffer), f64: new Float64Array(buffer) }, POINT_COUNT, 2);
  cells.moveTo(0);
  const eids = Int32Array.from({ length: POINT_COUNT }, (_, eid) => eid);
  cells.words.set(eids, cells.eids);
  const xs = eids.map((eid) => (eid < CROWD_COUNT ? eid % 2 : (eid * 7) % 20));
  const ys = eids.map((eid) => (eid < CROWD_COUNT ? eid % 3 : (eid * 11) % 17));
  cells.build(POINT_COUNT, POINT_COUNT - 1, xs, ys);
  return cells;
}
