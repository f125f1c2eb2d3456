/** True under `npm run test:quick`. */
export const isQuick = import.meta.env.QUICK === 'true';

/** The size of a long run: `whole`, or a smaller one under `npm run test:quick`. */
export const sized = (whole: number, quick = whole / 20) => (isQuick ? quick : whole);
