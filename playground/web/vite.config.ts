import { readdirSync, readFileSync } from "node:fs";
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

export default defineConfig({
  plugins: [blocklyMedia],
  build: { chunkSizeWarningLimit: 1500, license: { fileName: "licenses.txt" } },
});
