// Headless Chromium, and a web server on the loopback address for it to load from.
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript", ".svg": "image/svg+xml", ".css": "text/css" };

function executable() {
  const name = process.env.CHROMIUM || "chromium";
  const candidates = process.env.PATH.split(path.delimiter).map((folder) => path.resolve(folder, name));
  const found = [path.resolve(name), ...candidates].find((file) => fs.existsSync(file));
  if (!found) throw new Error(`${name} is missing: run scripts/install-tools, or set CHROMIUM`);
  return found;
}

async function serve(folder) {
  const server = http.createServer((request, response) => {
    const file = path.join(folder, new URL(request.url, "http://localhost").pathname);
    fs.readFile(file, (error, contents) => {
      response.writeHead(error ? 404 : 200, { "content-type": TYPES[path.extname(file)] ?? "application/octet-stream" });
      response.end(contents);
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server;
}

/** Starts Chromium. Close it with `close()`. */
export async function startBrowser() {
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  const browser = await chromium.launch({ executablePath: executable(), args });

  /**
   * Opens `address` in a new profile and gives `use` the page, the lines that it has
   * logged and its uncaught errors. Both lists grow while the page runs.
   */
  async function open(address, use) {
    const context = await browser.newContext({ viewport: { width: 1000, height: 700 } });
    try {
      const page = await context.newPage();
      const [logged, errors] = [[], []];
      page.on("console", (message) => message.type() === "log" && logged.push(message.text()));
      page.on("pageerror", (error) => errors.push(error.message));
      await page.goto(address);
      return await use({ page, logged, errors });
    } finally {
      await context.close();
    }
  }

  /** The same for `file` of `folder`, which is served meanwhile. */
  async function visit(folder, file, use) {
    const server = await serve(folder);
    try {
      return await open(`http://127.0.0.1:${server.address().port}/${file}`, use);
    } finally {
      server.closeAllConnections();
      server.close();
    }
  }

  return { close: () => browser.close(), open, visit };
}
