// Builds the static site: `npm run build -- OUTPUT PACKAGES`, where PACKAGES holds sympy and the rest.

import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join, resolve } from "node:path";

import { build, type BuildOptions } from "esbuild";
import { loadPyodide } from "pyodide";

const PYODIDE = "node_modules/pyodide";
const EXPORTED_STYLES = ["page.css", "proof.css"].map((name) => `../qmlprove/export/html/${name}`);
const PYTHON_PACKAGES = /^(mpmath|pygments|striprtf|sympy)-.*\.dist-info$/i;

const read = (path: string) => fs.readFileSync(path, "utf8");

async function packPython(assets: string, packages: string): Promise<void> {
  const python = await loadPyodide();
  for (const [place, folder] of Object.entries({ project: "..", packages, out: assets })) {
    python.mountNodeFS(`/${place}`, resolve(folder));
  }
  python.runPython(read("pack.py"));
}

function copyPyodide(assets: string): void {
  fs.copyFileSync(`${PYODIDE}/pyodide.asm.wasm`, join(assets, "pyodide.asm.wasm"));
  // Many servers do not know that .mjs is JavaScript.
  fs.copyFileSync(`${PYODIDE}/pyodide.asm.mjs`, join(assets, "pyodide.asm.js"));
  const lock = JSON.parse(read(`${PYODIDE}/pyodide-lock.json`)) as object;
  fs.writeFileSync(join(assets, "pyodide-lock.json"), JSON.stringify({ ...lock, packages: {} }));
}

/** Returns the source files that went into the bundle. */
async function bundle(name: string, folder: string, options: BuildOptions = {}): Promise<string[]> {
  const { metafile } = await build({
    entryPoints: [`src/${name}.ts`],
    outdir: folder,
    format: "esm",
    target: "es2022",
    bundle: true,
    minify: true,
    external: ["node:*", "ws"],
    ...options,
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}

function licences(bundled: string[], packages: string): string {
  const folders = bundled.flatMap((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const python = fs.readdirSync(packages).filter((name) => PYTHON_PACKAGES.test(name));
  const texts = [...new Set(folders), ...python.map((name) => join(packages, name))].flatMap((folder) =>
    fs
      .readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((file) => /(^|\/)LICEN[CS]E(\.\w+)?$/.test(file))
      .map((file) => `== ${folder.replace(/.*(node_modules|packages)\//, "")}\n\n${read(join(folder, file))}`),
  );
  const pyodide = "== Pyodide\n\nMozilla Public License 2.0. It includes Python, under the PSF License.\n";
  return [pyodide, ...texts].join("\n");
}

function digest(folder: string, page: string): string {
  const hash = createHash("sha256").update(page);
  for (const name of fs.readdirSync(folder).sort()) hash.update(fs.readFileSync(join(folder, name)));
  return hash.digest("hex").slice(0, 12);
}

async function main(site: string, packages: string): Promise<void> {
  // Only our own folders are replaced, since handouts may lie beside them.
  const assets = join(site, "assets-new");
  fs.mkdirSync(site, { recursive: true });
  for (const old of fs.readdirSync(site).filter((name) => name.startsWith("assets-"))) {
    fs.rmSync(join(site, old), { recursive: true });
  }
  fs.mkdirSync(assets);

  await packPython(assets, packages);
  copyPyodide(assets);
  const catalogue = join(assets, "catalogue.json");
  const bundled = [
    ...(await bundle("main", assets, { define: { CATALOGUE: read(catalogue) } })),
    ...(await bundle("worker", assets)),
  ];
  fs.rmSync(catalogue);
  fs.writeFileSync(join(assets, "site.css"), [...EXPORTED_STYLES, "src/site.css"].map(read).join(""));
  fs.copyFileSync("src/icon.svg", join(assets, "icon.svg"));
  fs.writeFileSync(join(site, "licences.txt"), licences(bundled, packages));

  // The folder is named for its contents, so no cache can mix the files of two builds.
  const page = read("src/index.html");
  const folder = `assets-${digest(assets, page)}`;
  const files = fs.readdirSync(assets).map((name) => `${folder}/${name}`);
  fs.renameSync(assets, join(site, folder));
  fs.writeFileSync(join(site, "index.html"), page.replaceAll("ASSETS", folder));
  const define = { BUILD: JSON.stringify(folder), FILES: JSON.stringify(files) };
  await bundle("offline", site, { define, format: "iife" });
}

const [site, packages] = process.argv.slice(2);
if (!site || !packages) throw new Error("usage: npm run build -- OUTPUT PACKAGES");
await main(site, packages);
