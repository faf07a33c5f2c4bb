import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { inflateSync } from "node:zlib";

import { Browser } from "./browser.mjs";
import { bars, detour, markup, named, scratch, solve, span } from "./problems.mjs";

/** The value that the panel gives for a name. */
async function fact(page, name) {
  return page.run(
    (wanted) =>
      [...document.querySelectorAll("#inspector dt")].find((term) => term.textContent === wanted)
        .nextSibling.textContent,
    name,
  );
}

/** The runs of painted pixels across the middle of the picture, each with its place and width. */
function crossings(page) {
  return page.run(() => {
    const picture = document.getElementById("picture");
    picture.scrollIntoView({ block: "nearest" });
    const { x, y, width, height } = picture.getBoundingClientRect();
    const pen = new OffscreenCanvas(picture.width, 1).getContext("2d");
    pen.drawImage(picture, 0, -picture.height / 2);
    const reds = pen.getImageData(0, 0, picture.width, 1).data.filter((_, i) => i % 4 === 0);
    const pixel = width / picture.width;
    return [
      ...reds
        .map((red) => red < 245)
        .join("")
        .matchAll(/1+/g),
    ].map(({ 0: run, index }) => ({
      x: x + (index + run.length / 2) * pixel,
      y: y + height / 2,
      width: run.length * pixel,
    }));
  });
}

const picture = (page) => page.run(() => document.getElementById("picture").toDataURL());

function assertNear(found, expected, tolerance) {
  assert.ok(Math.abs(found / expected - 1) <= tolerance, `${found} is not near ${expected}`);
}

/** The red, green and blue of each pixel of the first page of a PDF. */
function firstPage(pdf) {
  const image = execFileSync("pdftoppm", ["-singlefile", "-r", "50", "-"], { input: pdf });
  return image.subarray(image.indexOf("\n255\n") + 5);
}

/** The areas in each step of a ParaView series. They are compressed, in one block. */
function series(folder) {
  const steps = readFileSync(join(folder, "series.pvd"), "utf8").matchAll(
    /timestep="(\d+)" file="(.*)"/g,
  );
  return [...steps].map(([, time, name]) => {
    const [, text] = readFileSync(join(folder, name), "utf8").match(
      /Name="area"[^>]*>\s*(\S+?)\s*</,
    );
    const bytes = inflateSync(Buffer.from(text.slice(44), "base64"));
    // Each member has its own two points.
    return {
      time: Number(time),
      areas: Array.from({ length: bytes.length / 16 }, (_, m) => bytes.readDoubleLE(16 * m)),
    };
  });
}

describe("the report", () => {
  const folders = {};
  let browser;

  before(() => {
    folders.bars = solve("optimize", "bars", bars);
    folders.detour = solve("optimize", "detour", detour);
    folders.named = solve("optimize", "named", named);
    folders.span = solve("analyze", "span", span);
    browser = new Browser(join(scratch, "profile"));
  });

  after(async () => {
    if (browser) await browser.close();
    rmSync(scratch, { recursive: true, maxRetries: 5 });
  });

  /** Every visit must end with no console error and no request. */
  const visit = (name, check, options) => async () => {
    const page = await browser.open(join(folders[name], "report.html"), options);
    await check(page);
    assert.deepEqual(page.faults, []);
    await page.close();
  };

  async function checkPicking(page) {
    const found = await crossings(page);
    assert.equal(found.length, 3);
    assertNear(found[1].width / found[0].width, Math.sqrt(8 / 2), 0.1);
    const expected = [
      ["11", "2", "10"],
      ["9007199254740993", "8", "40"],
      ["33", "4", "−20"],
    ];
    for (const [i, [id, area, force]] of expected.entries()) {
      await page.click(found[i]);
      assert.equal(await page.text("#inspector h2"), `Member ${id}`);
      assert.equal(await fact(page, "Area"), area);
      assert.equal(await fact(page, "Limit"), "yield");
      assert.equal(await fact(page, "Utilization"), "100.0%");
      assert.deepEqual(await page.rows("#inspector table"), [["pull", force]]);
    }
    await page.click({ x: (found[0].x + found[1].x) / 2, y: found[0].y });
    assert.match(await page.text("#inspector"), /Click a member/);
  }

  it(
    "draws with WebGL, and picks the member under the pointer",
    visit("bars", async (page) => {
      assert.ok(await page.run(() => !!document.getElementById("picture").getContext("webgl2")));
      await checkPicking(page);
    }),
  );

  it(
    "draws and picks without WebGL",
    visit("bars", checkPicking, {
      prelude: () => {
        const { getContext } = HTMLCanvasElement.prototype;
        HTMLCanvasElement.prototype.getContext = function (kind) {
          return kind === "2d" ? getContext.call(this, kind) : null;
        };
      },
    }),
  );

  it(
    "steps and plays through the cycles",
    visit("bars", async (page) => {
      await page.choose("#find", "11");
      await page.press("Home");
      assert.match(await page.text("#cycle-label"), /^Cycle 0 · mass 60 /);
      assert.equal(await fact(page, "Area"), "10");
      const [first, second] = await crossings(page);
      assertNear(first.width, second.width, 0.06);
      await page.press("ArrowRight");
      assert.match(await page.text("#caption"), /^Cycle 1/);
      await page.click("#back");
      assert.match(await page.text("#caption"), /^Cycle 0/);
      await page.choose("#cycle", "1");
      assert.match(await page.text("#cycle-label"), /^Cycle 1/);
      await page.click("#play");
      while ((await page.text("#play")) === "Pause") await page.settle();
      assert.equal(await page.text("#cycle-label"), "Final design · mass 28");
      assert.equal(await fact(page, "Area"), "2");
    }),
  );

  it(
    "lists the cost of each limit, and the materials",
    visit("bars", async (page) => {
      // The mass goes inversely as the allowed stress.
      assert.deepEqual((await page.rows("#limits"))[0].slice(5, 7), ["3", "0.28 (1.00%)"]);
      assert.deepEqual(
        (await page.rows("#bill")).map((row) => row.slice(2, 6)),
        [
          ["8", "1", "4", "16"],
          ["4", "1", "4", "8"],
          ["2", "1", "4", "4"],
          ["", "3", "12", "28"],
        ],
      );
      const cycles =
        readFileSync(join(folders.bars, "history.csv"), "utf8").trim().split("\n").length - 1;
      assert.equal(
        await page.run(() => document.querySelectorAll(".chart circle").length),
        2 * cycles,
      );
    }),
  );

  it(
    "has a legend for each colouring",
    visit("bars", async (page) => {
      for (const [colour, legend] of Object.entries({
        size: /^Area 2 .* 4.5 .* 8$/,
        utilization: /^Utilization 0% .* 100%$/,
        limit: /yield/,
        force: /^Axial force N −40 .* 40 /,
        displacement: /^Displacement 0 .* 0.02$/,
      })) {
        await page.choose("#colour", colour);
        assert.match((await page.text("#legend")).replace(/\s+/g, " "), legend);
      }
    }),
  );

  it(
    "zooms and pans",
    visit("bars", async (page) => {
      const spacing = async () => (await crossings(page))[1].x - (await crossings(page))[0].x;
      const [fitted, [start]] = [await spacing(), await crossings(page)];
      await page.drag(start, { x: start.x + 40, y: start.y });
      assertNear((await crossings(page))[0].x, start.x + 40, 0.005);
      await page.click("#cameras [value=out]");
      assertNear(await spacing(), fitted / 1.5, 0.01);
    }),
  );

  it(
    "shows pruned members in the cycles that had them",
    visit("detour", async (page) => {
      assert.equal((await crossings(page)).length, 0);
      await page.press("Home");
      const found = await crossings(page);
      assert.equal(found.length, 2);
      await page.click(found[1]);
      assert.match(
        await page.text("#inspector"),
        /Member 8\s+pruned, from node 9 to 2, length\s2.5/,
      );
    }),
  );

  it(
    "gives the deflection and forces of a beam, and orbits",
    visit("span", async (page) => {
      await page.choose("#case", "1");
      await page.choose("#find", "1");
      // w L / 2, w L^2 / 8 and 5 w L^4 / 384 EI
      const [shear, moment] = await page.rows("#inspector table");
      assert.deepEqual(shear.slice(0, 3), ["Vz", "−24", "24"]);
      assert.deepEqual(moment, ["My", "0", "0", "−36"]);
      await page.click("#views [value=deformed]");
      assert.match(await page.text("#caption"), /largest displacement 0.0675 /);
      await page.click("#views [value=diagram]");
      assert.match(await page.text("#caption"), /^Moment My\s+Case floor · largest 36$/);

      const [oblique, middle] = [await picture(page), await page.box("#marks")];
      await page.drag(middle, { x: middle.x + 60, y: middle.y });
      assert.notEqual(await picture(page), oblique);
    }),
  );

  it(
    "draws a sagging beam and its moment below it",
    visit("span", async (page) => {
      await page.choose("#case", "1");
      await page.click("#cameras [value=front]");
      for (const view of ["deformed", "diagram"]) {
        await page.click(`#views [value=${view}]`);
        const [above, below] = await page.run(() => {
          const { width, height } = document.getElementById("picture");
          return [0, height / 2 + 20].map((top) => {
            const pen = new OffscreenCanvas(1, height / 2 - 20).getContext("2d");
            pen.drawImage(document.getElementById("picture"), -width / 2, -top);
            return pen.getImageData(0, 0, 1, height / 2 - 21).data.some((value) => value < 245);
          });
        });
        assert.deepEqual({ view, above, below }, { view, above: false, below: true });
      }
    }),
  );

  it(
    "animates modes of vibration and buckling",
    visit("span", async (page) => {
      const [vibration, buckling] = await page.rows("#modes");
      assertNear(Number(vibration[2]), (Math.PI / 2 / 36) * Math.sqrt(2000 / 2), 1e-4);
      assertNear(Number(buckling[4]), (Math.PI ** 2 * 2000) / 36 / 100, 1e-4);
      await page.click("#views [value=mode]");
      await page.choose("#mode", "1");
      assert.match(await page.text("#caption"), /^Buckling 1, case push: factor 5.483/);
      const pictures = new Set();
      for (let i = 0; i < 4; ++i) pictures.add(await page.settle().then(() => picture(page)));
      assert.ok(pictures.size > 1);
      await page.click("#moving");
      assert.equal(await picture(page), await page.settle().then(() => picture(page)));
    }),
  );

  it(
    "prints the picture and the tables, and no controls",
    visit("bars", async (page) => {
      const { data } = await page.send("Page.printToPDF");
      // The heaviest bar is purple.
      const isPurple = (red, i, bytes) =>
        i % 3 === 0 && red > 60 && red < 100 && bytes[i + 1] < 60 && bytes[i + 2] > 110;
      assert.ok(firstPage(Buffer.from(data, "base64")).some(isPurple));
      await page.send("Emulation.setEmulatedMedia", { media: "print" });
      assert.match(await page.text("body"), /Governing limits[^]*Bill of materials/);
      assert.doesNotMatch(await page.text("body"), /Play|Colour|Click/);
    }),
  );

  it(
    "keeps names as text",
    visit("named", async (page) => {
      await page.choose("#find", "11");
      await page.choose("#colour", "limit");
      assert.equal(await page.text("#title"), `Title ${markup}`);
      assert.equal(await fact(page, "Name"), `bar${markup}, resized`);
      for (const [name, word] of Object.entries({
        Material: "steel",
        Group: "team",
        Case: "pull",
        Limit: "yield",
      })) {
        assert.equal(await fact(page, name), word + markup);
      }
      assert.equal(await page.run(() => document.querySelectorAll("img, script").length), 2);

      const drawing = await page.run(
        (text) => {
          const root = new DOMParser().parseFromString(text, "image/svg+xml");
          return {
            title: root.querySelector("text").textContent,
            strangers: root.querySelectorAll("parsererror, img, script").length,
          };
        },
        readFileSync(join(folders.named, "design.svg"), "utf8"),
      );
      assert.deepEqual(drawing, { title: `Title ${markup}`, strangers: 0 });
    }),
  );

  it("has a ParaView series from the first design to the final one", () => {
    const history = readFileSync(join(folders.detour, "history.csv"), "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",").map(Number));
    const steps = series(folders.detour);
    assert.deepEqual(
      steps.map(({ time }) => time),
      [...history.map(([cycle]) => cycle), history.length],
    );
    assert.deepEqual(steps[0].areas, [5, 5, 5]);
    history.forEach(([, mass], i) => {
      const [up, down, tie] = steps[i].areas;
      assertNear(2.5 * (up + down) + 3 * tie, mass, 1e-6);
    });
    const [up, down, tie] = steps[history.length].areas;
    assert.deepEqual([up, down], [0, 0]);
    assertNear(tie, 2, 1e-5);
  });
});
