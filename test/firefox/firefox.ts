// Drives the system's Firefox over WebDriver BiDi. Playwright needs commands that the ESR does not have.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { WebSocket } from 'ws';
import { createFolder, removeFolder, writeFiles } from '../package/workspace.ts';

const PREFERENCES = {
  'webgl.force-enabled': true,
  'dom.max_script_run_time': 0,
  // No name is looked up, and no background service starts.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'browser.safebrowsing.blockedURIs.enabled': false,
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.update': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'browser.topsites.contile.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.blocklist.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
};

function findFirefox() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const paths = ['firefox-esr', 'firefox'].flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = [process.env.FIREFOX_PATH ?? paths].flat().find((path) => existsSync(path));
  if (found) return found;
  throw new Error('No Firefox was found. Install one (Debian: apt-get install firefox-esr), or set FIREFOX_PATH.');
}

async function connect(log: NodeJS.ReadableStream) {
  for await (const line of createInterface(log)) {
    const address = /ws:\/\/\S+/.exec(line);
    if (address === null) continue;
    const socket = new WebSocket(`${address[0]}/session`);
    await once(socket, 'open');
    return socket;
  }
  throw new Error('Firefox ended before it took commands.');
}

/** Opens `url` in a headless Firefox with a new profile. `errors` gathers what the page logs and throws. */
export async function openInFirefox(url: string) {
  const executable = findFirefox();
  const profile = createFolder();
  const lines = Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`);
  writeFiles(profile, { 'user.js': lines.join('\n') });
  const args = ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port', '0', 'about:blank'];
  // The variable lets a preference turn the settings service off.
  const env = { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' };
  const child = spawn(executable, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  process.once('exit', () => child.kill());
  const ended = once(child, 'exit');
  const socket = await connect(child.stderr);
  child.stderr.resume();

  const errors: string[] = [];
  const replies = new EventEmitter();
  socket.on('message', (data: Buffer) => {
    const message = JSON.parse(data.toString());
    if (message.type !== 'event') replies.emit(String(message.id), message);
    else if (message.params.level === 'error') errors.push(message.params.text);
  });
  let lastId = 0;
  async function send(method: string, params: object) {
    socket.send(JSON.stringify({ id: ++lastId, method, params }));
    const [reply] = await once(replies, String(lastId));
    if (reply.type === 'error') throw new Error(`${method}: ${reply.message}`);
    return reply.result;
  }

  await send('session.new', { capabilities: {} });
  await send('session.subscribe', { events: ['log.entryAdded'] });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  await send('browsingContext.setViewport', { context, viewport: { width: 1280, height: 720 } });
  await send('browsingContext.navigate', { context, url, wait: 'complete' });
  return {
    errors,
    async screenshot(box?: { x: number; y: number; width: number; height: number }) {
      const clip = box && { type: 'box', ...box };
      return Buffer.from((await send('browsingContext.captureScreenshot', { context, clip })).data, 'base64');
    },
    async close() {
      await send('browser.close', {});
      await ended;
      removeFolder(profile);
    },
  };
}
