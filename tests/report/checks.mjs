// The schedule and the calculation sheet, against the tables that the same run wrote.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";

import { Browser } from "./browser.mjs";
import { bars, markup, namedFrame, posts, scratch, solve, steelFrame } from "./problems.mjs";

const folders = {};
const papers = {
  A4: { paperWidth: 8.27, paperHeight: 11.69 },
  Letter: { paperWidth: 8.5, paperHeight: 11 },
};

const fileOf = (name, file) => readFileSync(join(folders[name], file), "utf8");

/** The rows of a table that has no quoted cells, as objects. */
function csv(name, file) {
  const [columns, ...rows] = fileOf(name, file)
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(columns.map((column, i) => [column, row[i]])));
}

/** The value of a figure such as "1,200", "−3×10⁻⁶" or "93.8%". */
function valueOf(text) {
  const plain = text
    .replace(/,/g, "")
    .replace(/[−⁻]/g, "-")
    .replace("×10", "e")
    .replace(/[⁰¹²³⁴-⁹]/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(digit));
  return plain.endsWith("%") ? plain.slice(0, -1) / 100 : Number(plain);
}

/** Figures have five digits and the range of a float, and percentages one decimal. */
function assertShows(text, expected) {
  const margin = text.endsWith("%") ? 5.01e-4 : 1.1e-4 * Math.abs(expected) + 1e-38;
  assert.ok(Math.abs(valueOf(text) - expected) <= margin, `${text} is not ${expected}`);
}

const sum = (rows, column) => rows.reduce((total, row) => total + Number(row[column]), 0);
const greatest = (rows) => Math.max(...rows.map(({ utilization }) => utilization));

/** The clauses of the sheet: the cells of each one's figures, and its working. */
function clauses(page) {
  return page.run(() =>
    [...document.querySelectorAll("#sheet tbody")].map((body) => ({
      cells: [...body.rows[0].cells].map((cell) => cell.textContent),
      formula: body.querySelector(".formula").textContent,
      terms: [...body.querySelectorAll(".equation")].map((term) => term.textContent),
    })),
  );
}

/** The text of each page of the print. */
async function printed(page, paper) {
  const { data } = await page.send("Page.printToPDF", paper);
  const input = Buffer.from(data, "base64");
  const text = execFileSync("pdftotext", ["-layout", "-", "-"], { input, encoding: "utf8" });
  return text.split("\f").slice(0, -1);
}

/** Whatever would reach beyond the margins of A4. */
async function overhanging(page) {
  const width = Math.floor((182 / 25.4) * 96);
  await page.send("Emulation.setEmulatedMedia", { media: "print" });
  await page.send("Emulation.setDeviceMetricsOverride", {
    width,
    height: 1000,
    deviceScaleFactor: 1,
    mobile: false,
  });
  return page.run(
    (edge) =>
      [...document.querySelectorAll("#schedule *, #sheet *")]
        .filter((node) => node.getBoundingClientRect().right > edge + 0.5)
        .map((node) => node.textContent),
    width,
  );
}

/** Copies a page, with a change to its content. */
function alter(from, name, change) {
  const page = fileOf(from, "report.html").replace(
    /(type="application\/json">)(.*?)(?=<\/script>)/s,
    (_, tag, json) => {
      const content = JSON.parse(json);
      change(content);
      return tag + JSON.stringify(content);
    },
  );
  folders[name] = scratch;
  writeFileSync(join(scratch, "report.html"), page);
}

describe("the report's design checks", () => {
  let browser;

  before(() => {
    folders.frame = solve("analyze", "frame", steelFrame);
    folders.named = solve("analyze", "named", namedFrame);
    folders.sized = solve("optimize", "sized", posts(4, { groups: 2, sized: true }));
    folders.loose = solve("analyze", "loose", posts(300, { bound: 0.8 }));
    folders.grouped = solve("analyze", "grouped", posts(1000, { groups: 500 }));
    folders.bars = solve("analyze", "bars", bars);
    browser = new Browser(join(scratch, "profile"));
  });

  after(async () => {
    if (browser) await browser.close();
    rmSync(scratch, { recursive: true, maxRetries: 5 });
  });

  /** Every visit must end with no console error and no request. */
  const visit = (name, check) => async () => {
    const page = await browser.open(join(folders[name], "report.html"), {
      prelude: () => {
        window.print = () => Object.assign(window, { askedToPrint: true });
        // A page that is still gliding would move from under the next click.
        const { scrollIntoView } = Element.prototype;
        Element.prototype.scrollIntoView = function (options) {
          scrollIntoView.call(this, { ...options, behavior: "instant" });
        };
      },
    });
    await check(page, name);
    assert.deepEqual(page.faults, []);
    await page.close();
  };

  async function checkSchedule(page, name) {
    const [members, checks] = [csv(name, "members.csv"), csv(name, "checks.csv")];
    const rows = await page.rows("#schedule");
    const totals = rows.pop();
    assertShows(totals[2], members.length);
    assertShows(totals[3], sum(members, "length"));
    assertShows(totals[4], JSON.parse(fileOf(name, "summary.json")).mass);
    assert.equal(sum(rows, 2), members.length);
    for (const [group, section, count, length, mass, use, verdict, ...governing] of rows) {
      const own = members.filter(
        (m) =>
          (m.group || `member ${m.id}`) === group &&
          m.section === section &&
          (m.limit === "") === (verdict === "not checked"),
      );
      assertShows(count, own.length);
      assertShows(length, sum(own, "length"));
      assertShows(mass, sum(own, "mass"));
      const found = checks.filter(({ member }) => own.some(({ id }) => id === member));
      if (found.length === 0) continue;
      assertShows(use, greatest(found));
      assert.equal(verdict, greatest(found) > 1 ? "FAILS" : "passes");
      const named = found.filter(
        (row) => [row.clause, row.case, row.member].join() === governing.join(),
      );
      assert.ok(greatest(named) > greatest(found) - 1e-6, `${governing} does not govern`);
    }
  }

  async function checkSheet(page, name, id) {
    await page.choose("#find", id);
    assert.equal(await page.text("#calculation h2"), `Member ${id}`);
    const own = csv(name, "checks.csv").filter(({ member }) => member === id);
    const shown = await clauses(page);
    assert.equal(shown.length, new Set(own.map(({ clause }) => clause)).size);
    for (const { cells, terms } of shown) {
      const [title, combination, place, demand, capacity, use, verdict] = cells;
      const all = own.filter(({ clause }) => clause === title.replace(" governs", ""));
      const row = all.find((each) => each.case === combination);
      assert.equal(Number(row.utilization), greatest(all));
      if (row.x === "") assert.equal(place, "span");
      else assert.ok(Math.abs(valueOf(place.slice(4)) - row.x) <= 6e-4 * row.x, place);
      assertShows(demand, row.demand);
      assertShows(capacity, row.capacity);
      assertShows(use, row.utilization);
      assert.equal(verdict, row.utilization > 1 ? "FAILS" : "passes");
      const values = row.values.split(" ").filter(Boolean);
      assert.equal(terms.length, values.length);
      values.forEach((value, i) => assertShows(terms[i].split(" ").pop(), value.split("=")[1]));
    }
    const marked = shown.filter(({ cells }) => cells[0].endsWith(" governs"));
    assert.equal(marked.length, 1);
    assertShows(marked[0].cells[5], greatest(own));
  }

  it("has a schedule that agrees with the tables", visit("frame", checkSchedule));

  it(
    "weighs American HSS by their nominal wall, and has their sheets",
    visit("sized", async (page, name) => {
      const [post] = csv(name, "members.csv");
      assert.ok(post.mass > 1.03 * 0.2836 * post.area * post.length);
      await checkSchedule(page, name);
      const billed = (await page.rows("#bill")).slice(0, -1).map((row) => row.map(valueOf));
      assertShows(String(sum(billed, 6)), sum(csv(name, "members.csv"), "mass"));
      await checkSheet(page, name, "4");
      assert.match(await page.text("#sheet"), /AISC 360[^]*φc = 0.9[^]*φv,rolled = 1/);
    }),
  );

  it(
    "has sheets that agree with checks.csv",
    visit("frame", async (page, name) => {
      for (const id of ["1", "2", "3", "4", "6"]) {
        await checkSheet(page, name, id);
        assert.equal(/axes exchanged/.test(await page.text("#sheet")), id === "6");
      }
      await page.choose("#find", "1");
      assert.match(await page.text("#calculation"), /^A steel frame\s+Member 1\s/);
      assert.match(await page.text("#calculation"), /ratio = [^]*that is its formula's value/);
      assert.match(await page.text("#sheet .facts"), /columns[^]*heavy \(I, h\s0.29, [^]*S355/);
      assert.match(await page.text(".inputs"), /^E = 210×10⁹\sG = 81×10⁹\sfy = 355×10⁶[^]*L = 4/);
      const lateral = (await clauses(page)).find(({ cells }) => cells[0].startsWith("6.3.2"));
      assert.match(lateral.formula, /χLT Rz \/ γM1, with λLT/);
      assert.equal(await page.text("#sheet .basis sub"), "M0");
    }),
  );

  it(
    "states the basis of the checks, and what they leave out",
    visit("frame", async (page) => {
      for (const part of ["#schedule", "#sheet"]) {
        const basis = await page.text(`${part} .basis`);
        assert.match(basis, /EN 1993-1-1[^]*γM1 = 1.1[^]*gravity, storm[^]*second order/);
        assert.match(basis, /sway 1\/200 in the worst direction/);
        const omissions = await page.text(`${part} .omissions`);
        assert.match(omissions, /^Not checked: net sections.*connections/);
      }
    }),
  );

  it(
    "tells failing, idle and unchecked members from those that pass",
    visit("frame", async (page) => {
      assert.match(await page.text(".tally"), /6 of 7 members\. 2 fail\. 1 is not checked/);
      const rows = await page.rows("#schedule");
      assert.deepEqual([rows[0][0], rows[0][6], rows[0][9]], ["girders", "FAILS", "4"]);
      assert.match(await page.text(".outcome"), /FAILS$/);
      const [idle, brace] = rows.slice(-3).map((row) => [row[0], ...row.slice(5, 8)]);
      assert.deepEqual(idle, ["member 7", "0.0%", "passes", "no force"]);
      assert.deepEqual(brace, ["braces", "–", "not checked", "–"]);
      await page.choose("#find", "7");
      assert.match(await page.text("#calculation"), /has no force/);
      await page.choose("#find", "5");
      assert.equal(await page.text(".outcome"), "not checked");
      assert.doesNotMatch(await page.text("#calculation"), /pass|%/);
    }),
  );

  it(
    "opens the sheet of a row's governing member, and spotlights the row's members",
    visit("frame", async (page) => {
      const picture = () => page.run(() => document.getElementById("picture").toDataURL());
      const [plain, row] = [await picture(), "#schedule tbody tr:nth-child(2)"];
      const id = (await page.rows("#schedule"))[1][9];
      await page.click(row);
      for (const part of ["#calculation", "#inspector"])
        assert.equal(await page.text(`${part} h2`), `Member ${id}`);
      assert.equal(await page.text(".chosen"), await page.text(row));
      assert.notEqual(await picture(), plain);
      await page.click(row);
      assert.equal(await picture(), plain);
      assert.equal(await page.text("#calculation h2"), "Member 4");
    }),
  );

  it(
    "lists the most used of many lone members, and holds them to the limit's bound",
    visit("loose", async (page, name) => {
      const rows = await page.rows("#schedule");
      assert.deepEqual(
        [rows[0], ...rows.slice(199)].map((row) => [row[0], row[2], row[6]]),
        [
          ["member 300", "1", "FAILS"],
          ["member 101", "1", "passes"],
          ["Other checked members", "99", "passes"],
          ["Other members", "1", "not checked"],
          ["Total", "300", ""],
        ],
      );
      assert.match(await page.text("#schedule"), /Only the 200 most used of 300 rows/);
      const failing = csv(name, "checks.csv").filter(({ utilization }) => utilization > 0.8);
      assert.ok(failing.some(({ utilization }) => utilization < 1));
      assert.equal(
        rows.filter((row) => row[6] === "FAILS").length,
        new Set(failing.map(({ member }) => member)).size,
      );
    }),
  );

  it(
    "lists all of 500 groups, by use or by name",
    visit("grouped", async (page, name) => {
      await checkSchedule(page, name);
      await page.click("#order [value=name]");
      const names = (await page.rows("#schedule")).map(([group]) => group);
      assert.deepEqual(names.slice(0, 5), ["g0", "g1", "g1", "g2", "g3"]);
    }),
  );

  it(
    "prints a sheet alone on one page",
    visit("frame", async (page) => {
      await page.choose("#find", "1");
      const shown = await clauses(page);
      assert.ok(shown.length >= 14);
      for (const paper of Object.values(papers)) {
        await page.click("#print-sheet");
        assert.ok(await page.run(() => window.askedToPrint));
        const pages = await printed(page, paper);
        assert.equal(pages.length, 1);
        assert.match(pages[0], /Member 1[^]*Not checked[^]*Made by Gusset/);
        assert.doesNotMatch(pages[0], /Schedule|Governing limits|Bill of|Print|picture|report/i);
        for (const { cells } of shown) assert.ok(pages[0].includes(cells[3]), cells[0]);
      }
      assert.ok((await printed(page, papers.A4)).length > 1);
    }),
  );

  it(
    "gives the schedule and the sheet their own pages in the whole report",
    visit("frame", async (page) => {
      const pages = await printed(page, papers.Letter);
      const at = pages.findIndex((text) => /^\s*Schedule/.test(text));
      assert.match(pages[at], /girders[^]*Total[^]*Not checked/);
      assert.match(pages[at + 1], /^[^]{0,100}Member 4[^]*Not checked[^]*of the model\.\s*$/);
      assert.match(pages[at + 2], /^\s*Governing limits/);
      assert.doesNotMatch(pages.join(), /Click|Pick|Print|By name/);
      assert.deepEqual(await overhanging(page), []);
    }),
  );

  it(
    "keeps names as text, and within the page",
    visit("named", async (page) => {
      const [first] = await page.rows("#schedule");
      assert.deepEqual(first.slice(0, 2), [`girders${markup}`, `joist${markup}`]);
      await page.click("#schedule tbody tr");
      const sheet = await page.text("#sheet");
      for (const word of ["Title ", "girders", "joist", "S355", "gravity", "storm", "strength"])
        assert.ok(sheet.includes(word + markup), word);
      assert.equal(await page.run(() => document.querySelectorAll("img, script").length), 2);
      assert.deepEqual(await overhanging(page), []);
    }),
  );

  it("says when a sheet has only its governing clause", async () => {
    alter("frame", "partial", ({ checks }) => Object.assign(checks, { complete: false }));
    await visit("partial", async (page) => {
      assert.match(await page.text("#sheet"), /governing clause only; checks.csv has all/);
    })();
  });

  it("explains a raised utilization, and shows the digits of a narrow failure", async () => {
    alter("frame", "raised", ({ checks: { numbers } }) => {
      const bytes = Buffer.from(numbers.data, "base64");
      bytes.writeFloatLE(1.0002, 3 * 4);
      numbers.data = bytes.toString("base64");
    });
    await visit("raised", async (page) => {
      await page.choose("#find", "1");
      assert.deepEqual((await clauses(page))[0].cells.slice(5), ["100.02%", "FAILS"]);
      assert.match(await page.text(".working"), /Demand over capacity is .*%; it is raised/);
    })();
  });

  it("has neither section without checks, or in results that have no entry for them", async () => {
    alter("bars", "earlier", (content) => delete content.checks);
    for (const name of ["bars", "earlier"]) {
      await visit(name, async (page) => {
        await page.choose("#find", "11");
        assert.match(await page.text("body"), /Member 11[^]*Bill of materials/);
        assert.doesNotMatch(await page.text("body"), /Schedule|Calculation sheet/);
      })();
    }
  });
});
