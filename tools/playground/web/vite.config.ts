import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { defineConfig, type Plugin, transformWithOxc } from "vite";

const MEDIA = "node_modules/blockly/media";
const WASM = "../../../target/wasm32-unknown-unknown/wasm/lamb_wasm.wasm";
const SERVICE_WORKER = "src/transports/service-worker.ts";

/** Blockly would otherwise fetch its pictures from its makers' host. */
const blocklyMedia: Plugin = {
  name: "blockly-media",
  generateBundle() {
    for (const name of readdirSync(MEDIA).filter((name) => /\.(svg|png|gif|cur)$/.test(name))) {
      const source = readFileSync(`${MEDIA}/${name}`);
      this.emitFile({ type: "asset", fileName: `media/${name}`, source });
    }
  },
};

const POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; " +
  "worker-src 'self' blob:; img-src 'self' data:; base-uri 'none'; form-action 'none'";

/** A plain file host sends no policy, as `lamb serve` does, so the page carries its own. */
const ownPolicy: Plugin = {
  name: "own-policy",
  transformIndexHtml: () => [
    { tag: "meta", attrs: { "http-equiv": "Content-Security-Policy", content: POLICY } },
  ],
};

/** Writes the service worker, with the list of the site's files and a hash of them all. */
const serviceWorker: Plugin = {
  name: "service-worker",
  enforce: "post",
  async generateBundle(_, bundle) {
    const hash = createHash("sha256");
    for (const file of Object.values(bundle))
      hash.update(file.type === "chunk" ? file.code : file.source);
    const { code } = await transformWithOxc(readFileSync(SERVICE_WORKER, "utf8"), SERVICE_WORKER);
    const files = JSON.stringify(Object.keys(bundle));
    const source = `const VERSION = "${hash.digest("hex")}";\nconst FILES = ${files};\n${code}`;
    this.emitFile({ type: "asset", fileName: "service-worker.js", source });
  },
};

// The mode `site` makes the static site. It differs only in how the page reaches the compiler.
export default defineConfig(({ mode }) => {
  const isSite = mode === "site";
  const transport = resolve(`src/transports/${isSite ? "wasm" : "server"}.ts`);
  return {
    base: "./",
    plugins: isSite ? [blocklyMedia, ownPolicy, serviceWorker] : [blocklyMedia],
    define: isSite ? { WASM_BYTES: statSync(WASM).size } : {},
    resolve: { alias: { "#transport": transport } },
    build: {
      outDir: isSite ? "site" : "dist",
      // The page is one script, so nothing is left to fetch once it runs. What it imports on demand
      // is still only run on demand.
      rolldownOptions: { output: { codeSplitting: false } },
      chunkSizeWarningLimit: 2500,
      license: { fileName: "licenses.txt" },
    },
  };
});
