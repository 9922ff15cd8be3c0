import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { defineConfig, type Plugin } from "vite";

const MEDIA = "node_modules/blockly/media";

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
  "img-src 'self' data:; base-uri 'none'; form-action 'none'";

/** A plain file host sends no policy, as `lamb serve` does, so the page carries its own. */
const ownPolicy: Plugin = {
  name: "own-policy",
  transformIndexHtml: () => [
    { tag: "meta", attrs: { "http-equiv": "Content-Security-Policy", content: POLICY } },
  ],
};

// The mode `site` makes the static site. It differs only in how the page reaches the compiler.
export default defineConfig(({ mode }) => {
  const isSite = mode === "site";
  const transport = resolve(`src/transports/${isSite ? "wasm" : "server"}.ts`);
  return {
    base: "./",
    plugins: isSite ? [blocklyMedia, ownPolicy] : [blocklyMedia],
    resolve: { alias: { "#transport": transport } },
    build: {
      outDir: isSite ? "site" : "dist",
      chunkSizeWarningLimit: 1500,
      license: { fileName: "licenses.txt" },
    },
  };
});
