// `npm run build -- [folder] [--no-check]`. Given a folder, it builds the package there and leaves the checkout alone.
import { parseArgs } from 'node:util';
import { buildPackage } from './packaging/package.js';

const { positionals, values } = parseArgs({ allowPositionals: true, options: { 'no-check': { type: 'boolean' } } });
process.exitCode = await buildPackage({ folder: positionals[0], checkTypes: !values['no-check'] });
