// Chooses the profiler's sampling interval so that objects of different sizes can be told apart.
//
// A sample does not give its object's size, only that size times the number of objects that it stands for. At most
// intervals several sizes give the same product.

/** Up to this it is no dearer to sample every object, and then the sizes are true. */
const MOST_FOR_EVERY_OBJECT = 16;
const LARGEST_COMMON_BYTES = 128;
const MOST_TRIES = 500;

/** What V8 reports as the size of a sample of such an object. */
export function sizeKeyOf(objectBytes: number, intervalBytes: number): number {
  return objectBytes * Math.round(1 / (1 - Math.exp(-objectBytes / intervalBytes)));
}

/** Small objects are the commonest, and a boxed number matters most. */
function confusionAt(intervalBytes: number, boxedNumberBytes: number): number {
  const wordBytes = boxedNumberBytes - Float64Array.BYTES_PER_ELEMENT;
  const smallest = new Map<number, number>();
  let confusion = 0;
  for (let bytes = boxedNumberBytes; bytes <= LARGEST_COMMON_BYTES; bytes += wordBytes) {
    const key = sizeKeyOf(bytes, intervalBytes);
    const other = smallest.get(key);
    if (other === undefined) smallest.set(key, bytes);
    else confusion += other === boxedNumberBytes ? 1 : 1 / (other * bytes);
  }
  return confusion;
}

/** An interval near `wantedBytes`. None is below the common sizes, since some of those would then always be confused. */
export function chooseInterval(wantedBytes: number, boxedNumberBytes: number): number {
  if (wantedBytes <= MOST_FOR_EVERY_OBJECT) return 1;
  const least = Math.max(LARGEST_COMMON_BYTES, Math.ceil(wantedBytes / 4) * 4);
  const intervals = Array.from({ length: Math.min(MOST_TRIES, least / 2) }, (_, index) => least + index * 4);
  const confusions = intervals.map((interval) => confusionAt(interval, boxedNumberBytes));
  return intervals[confusions.indexOf(Math.min(...confusions))];
}
