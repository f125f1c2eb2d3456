// Pixi reads `navigator` as it loads, and Node has none before version 21. Import this first.
if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: { userAgent: '' } });
