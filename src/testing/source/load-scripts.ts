// Fetches the text and the source maps of scripts from the engine that runs them.
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Engine } from '../engine.js';
import { resolveUrl, Script, type MapFile } from './script.js';

interface ParsedScript {
  readonly scriptId: string;
  readonly url: string;
  readonly startLine: number;
  readonly startColumn: number;
  readonly sourceMapURL?: string;
}

/** By id. A script that has been collected is left out. The debugger is on only during this call. */
export async function loadScripts(engine: Engine, ids: ReadonlySet<string>): Promise<Map<string, Script>> {
  const parsed: ParsedScript[] = [];
  const stopListening = engine.listen<ParsedScript>('Debugger.scriptParsed', (script) => {
    if (ids.has(script.scriptId)) parsed.push(script);
  });
  let texts: { scriptSource: string }[];
  try {
    // Sent together, so that a `debugger` statement in the page has no time to stop it.
    await Promise.all([engine.send('Debugger.enable'), engine.send('Debugger.setSkipAllPauses', { skip: true })]);
    texts = await Promise.all(
      parsed.map(({ scriptId }) => engine.send<{ scriptSource: string }>('Debugger.getScriptSource', { scriptId })),
    );
  } finally {
    stopListening();
    await engine.send('Debugger.disable');
  }
  const scripts = new Map<string, Script>();
  for (const [index, { scriptId, url: name, startLine, startColumn, sourceMapURL }] of parsed.entries()) {
    const url = isAbsolute(name) ? pathToFileURL(name).href : name;
    const mapFile = sourceMapURL ? await loadMap(engine, sourceMapURL, url) : undefined;
    scripts.set(
      scriptId,
      new Script({ url, line: startLine, column: startColumn }, texts[index].scriptSource, mapFile),
    );
  }
  return scripts;
}

async function loadMap(engine: Engine, reference: string, scriptUrl: string): Promise<MapFile | undefined> {
  try {
    if (!reference.startsWith('data:')) {
      const url = resolveUrl(reference, scriptUrl);
      return { url, text: await engine.readText(url) };
    }
    const comma = reference.indexOf(',');
    const data = reference.slice(comma + 1);
    const isBase64 = reference.slice(0, comma).endsWith(';base64');
    return { url: scriptUrl, text: isBase64 ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data) };
  } catch {
    // Packages often name a map that they do not ship.
    return undefined;
  }
}
