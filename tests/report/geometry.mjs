// Moved nodes, and the marks of a building.

import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";

import { Browser } from "./browser.mjs";
import { scratch, solve } from "./problems.mjs";

const example = (name) => readFileSync(join("parameter_files", name), "utf8");

/** A tapered post on a spring, with a rigid arm on top, and a slack rod from the end of that. */
const gallows = {
  model: `[materials]
name E density
m 1e7 1
[sections]
name shape h b
foot rectangle 0.6 0.1
head rectangle 0.2 0.1
[nodes]
id x y
1 0 0
2 0 4
3 3 4
4 3 0
[members]
id from to element material section section_to krz_from dy_to only
1 1 2 beam m foot head 5000 -0.5 -
2 3 4 truss m head - - - tension
[rigid links]
from to
2 3
[supports]
node ux uy rz
1 1 1 1
4 1 1 0
[nodal loads]
case node fy
down 3 -1
[mass sources]
case factor gy
down 0 -9.81
[spectra]
name period acceleration
site 0 2
site 9 2
[spectrum loads]
case spectrum dx
quake site 1
`,
  settings: "",
};

/** The highest row of the picture that is darker than a level, as a share of its height. */
const top = (page, level) =>
  page.run((darkest) => {
    const { width, height } = document.getElementById("picture");
    const pen = new OffscreenCanvas(width, height).getContext("2d");
    pen.drawImage(document.getElementById("picture"), 0, 0);
    const { data } = pen.getImageData(0, 0, width, height);
    return data.findIndex((value, i) => i % 4 === 0 && value < darkest) / data.length;
  }, level);

/** How many pixels of the marks have nearly this colour. */
const count = (page, colour) =>
  page.run((wanted) => {
    const marks = document.getElementById("marks");
    const { data } = marks.getContext("2d").getImageData(0, 0, marks.width, marks.height);
    return data.filter(
      (_, i) => i % 4 === 0 && wanted.every((part, k) => Math.abs(data[i + k] - part) < 9),
    ).length;
  }, colour);

describe("the report's geometry", () => {
  const folders = {};
  let browser;
  before(() => {
    const settings = example("bridge.prm").replace(/set Model.*/, "");
    folders.bridge = solve("optimize", "bridge", { model: example("bridge.model"), settings });
    folders.gallows = solve("analyze", "gallows", gallows);
    browser = new Browser(join(scratch, "profile"));
  });
  after(async () => {
    if (browser) await browser.close();
    rmSync(scratch, { recursive: true, maxRetries: 5 });
  });

  it("has the start beneath the final shape, and the shape of each cycle", async () => {
    const page = await browser.open(join(folders.bridge, "report.html"));
    assert.match(await page.text("#legend"), /Start/);
    assert.match(readFileSync(join(folders.bridge, "design.svg"), "utf8"), /id="start"/);
    const final = await top(page, 245);
    await page.press("Home");
    assert.ok((await top(page, 245)) > final + 0.01, "the start is shallower");
    assert.deepEqual(page.faults, []);
  });

  it("marks links, springs and slack members, and lists spectra", async () => {
    const page = await browser.open(join(folders.gallows, "report.html"));
    assert.match(await page.text("#caption"), /black: rigid · coils: end springs · dashed: slack/);
    assert.ok((await count(page, [29, 39, 51, 255])) > 1000);
    const dashes = await count(page, [255, 255, 255, 255]);
    await page.choose("#case", "1");
    assert.ok((await count(page, [255, 255, 255, 255])) < dashes - 500, "the rod is taut");
    assert.equal((await page.rows("#spectra table"))[0][0], "quake");
    await page.run(() => {
      const finder = document.getElementById("find");
      finder.value = "1";
      finder.dispatchEvent(new Event("input"));
    });
    const facts = await page.text("#inspector");
    assert.match(facts, /length.3\.5.*Area at the end\s0\.02.*0 5,000; 0 0.*Mass\s0\.14/s);
    assert.deepEqual(page.faults, []);
  });
});
