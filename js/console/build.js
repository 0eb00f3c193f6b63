// Bundles the console into dist/console, with the licences of all that the bundle contains.
import { cp, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const out = join(root, 'dist/console');

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: ['console/main.tsx'],
  outdir: join(out, 'assets'),
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  loader: { '.woff2': 'file' },
  // wasm-bindgen names a module once for each import from it.
  logOverride: { 'duplicate-object-key': 'silent' },
  legalComments: 'none',
  metafile: true,
});
await cp(join(root, 'console/static'), out, { recursive: true });
// Where the package looks for it, seen from assets/.
await cp(join(root, 'wasm/cdedit_bg.wasm'), join(out, 'wasm/cdedit_bg.wasm'));

const folders = Object.keys(metafile.inputs).flatMap(
  (path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
);
const notices = [...new Set(folders)].sort().map(async (folder) => {
  const { name, version, license } = JSON.parse(await readFile(join(root, folder, 'package.json'), 'utf8'));
  const file = (await readdir(join(root, folder))).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? await readFile(join(root, folder, file), 'utf8') : ''}`;
});
await writeFile(join(out, 'licenses.txt'), (await Promise.all(notices)).join(`\n${'-'.repeat(80)}\n`));
