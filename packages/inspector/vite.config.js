import { defineConfig } from 'vite';

const agent = process.env.STROLCH_URL ?? 'http://127.0.0.1:8080';

export default defineConfig({
  root: `${import.meta.dirname}/ui`,
  // Relative, so that the app works under any prefix that a proxy puts before it.
  base: './',
  build: {
    outDir: '../dist/site',
    emptyOutDir: true,
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    license: { fileName: 'licenses.txt' },
    chunkSizeWarningLimit: 700,
    rolldownOptions: {
      checks: { pluginTimings: false, moduleLevelDirective: false },
      // The model's XML parser does without Node's streams in a browser, and is not in this bundle at all.
      onLog: (level, log, print) =>
        /"stream" has been externalized.*\bsax\.js/.test(log.message) ? undefined : print(level, log),
    },
  },
  server: { proxy: { '/rest': agent, '/websocket': { target: agent, ws: true } } },
});
