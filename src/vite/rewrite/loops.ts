// Rewrites `for...of` over a query's result as the indexed loop that an array's iterator performs:
//
//   for (const eid of result) body
//   for (let _entities0 = (result), _index1 = 0; _index1 < _entities0.length; _index1++) { const eid = _entities0[_index1]; body }
//
// The length is read at each step, as the iterator reads it, so the array may change meanwhile. The variable is declared
// inside, so each closure gets its own. It is still one loop statement, so its labels hold.
import type { ESTree } from 'vite';
import type { Edits } from './edits.js';
import type { SourceModule } from './meanings.js';
import { mentions } from './syntax.js';

export async function rewriteLoop(loop: ESTree.ForOfStatement, module: SourceModule, edits: Edits): Promise<void> {
  const { left, right, body } = loop;
  const keyword = left.type === 'VariableDeclaration' ? left.kind : '';
  const variable = left.type === 'VariableDeclaration' ? left.declarations[0].id : left;
  if (loop.await || keyword.endsWith('using') || variable.type !== 'Identifier') return;
  // There the name is the loop's own variable, not yet set. In the indexed loop it would be an outer one.
  if ((keyword === 'let' || keyword === 'const') && mentions(right, variable.name)) return;
  if ((await module.meaningOf(right)).kind !== 'result') return;

  const entities = edits.newName('entities');
  const index = edits.newName('index');
  const step = `${keyword} ${variable.name} = ${entities}[${index}];`.trimStart();
  edits.replaceAround(
    { start: loop.start, end: body.start },
    [right],
    [`for (let ${entities} = (`, `), ${index} = 0; ${index} < ${entities}.length; ${index}++) { ${step} `],
  );
  edits.text.appendLeft(body.end, ' }');
}
