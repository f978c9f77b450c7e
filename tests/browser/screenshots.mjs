// Retakes the manual's pictures: node screenshots.mjs FOLDER
// With --all, also every page at five sizes, in light and dark, with no patients, with 30 and with 700.
import { appendFileSync, mkdirSync } from "node:fs";
import { stage } from "./scene.mjs";
import { Browser, Hospital, sleep, WITH_SOUND } from "./support.mjs";

const [folder, all] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
const hospital = await Hospital.open();
const browser = await Browser.open([hospital], WITH_SOUND);

async function take(name, path, role, options, prepare) {
  const page = await browser.visit(path, role, options);
  await page.getByRole("button", { name: "Menu" }).waitFor();
  await prepare?.(page);
  await sleep(900);
  await page.evaluate(() => scrollTo(0, 0)); // a click may have scrolled
  await page.screenshot({ path: `${folder}/${name}.png` });
  await browser.leave();
}

const SIZES = [
  [360, 1500],
  [768, 1024],
  [1024, 768],
  [1366, 768],
  [1920, 1080],
];

async function takeAll(count) {
  const pages = {
    board: ["/board", "staff"],
    wall: ["/board?wall", "board"],
    field: ["/field", "field"],
    admin: ["/admin", "admin"],
  };
  for (const [name, [path, role]] of Object.entries(pages)) {
    for (const [width, height] of SIZES) {
      const colorScheme = width === 768 || width === 1920 ? "dark" : "light";
      await take(`${name}-${width}-${count}`, path, role, { width, height, colorScheme, hasTouch: width <= 1024 });
    }
  }
}

/** With four more hospitals, which take part by radio. */
async function takeDispatch() {
  appendFileSync(hospital.env.CONFIG, "[peer.arroyo-grande]\n[peer.french]\n[peer.marian]\n[peer.twin-cities]\n");
  await hospital.stop().then(() => hospital.start());
  await hospital.reset();
  const [name, estimate] = ["Highway 101", { red: 4, yellow: 5, green: 6 }];
  await hospital.ask("POST /v1/incidents", { name, kind: "Bus rollover", hazards: "Fuel leak", estimate });
  await hospital.ask("POST /v1/region/polls", { incident: name });
  for (const id of ["arroyo-grande", "french", "marian", "twin-cities"])
    await hospital.ask(`PATCH /v1/region/hospitals/${id}`, { red: 2, yellow: 4, green: id.length });
  const colours = Object.entries(estimate).flatMap(([colour, count]) => Array(count).fill(colour));
  const patients = colours.map((triage, n) => ({ triage, tag: n % 5 < 4 ? `E1000${4860 + n}` : undefined }));
  await hospital.ask("POST /v1/region/scene", { incident: name, patients });
  await take("dispatch", "/dispatch", "dispatch", { width: 1180, height: 820, hasTouch: true }, async (page) => {
    for (const tag of ["E10004860", "E10004865"])
      await page.getByRole("button", { name: new RegExp(`^Load .*${tag}`) }).click();
    await page.getByLabel("Ambulance", { exact: true }).fill("Medic 31");
  });
}

try {
  if (all) await takeAll(0);
  await stage(hospital, 30);
  const laptop = { width: 1366, height: 768 };
  await take("board", "/board", "staff", laptop, async (page) => {
    await page.getByRole("button", { name: /^Medic 28/ }).click();
    await page.getByRole("heading", { level: 1 }).hover();
  });
  await take("rooms", "/board", "staff", laptop, async (page) => {
    await page.button("Rooms").click();
    await page.getByRole("region", { name: "Bay 2" }).getByRole("button").click();
  });
  await take("radio", "/board", "staff", laptop, async (page) => {
    for (const name of ["Acknowledge", "Dismiss", "Radio call"]) await page.button(name).click();
    for (const name of ["Medic 22", "Add adult red", "Add adult yellow", "Add adult yellow", "8 minutes"])
      await page.button(name).click();
  });
  await take(
    "field",
    "/field#unit=Medic+30",
    "field",
    { width: 390, height: 760, colorScheme: "dark" },
    async (page) => {
      await page.button("Red").click();
      await page.button("10 minutes").click();
    },
  );
  if (all) {
    await hospital.ask("POST /v1/polls", { incident: "Highway 101" });
    await takeAll(30);
    await hospital.reset();
    await stage(hospital, 700);
    await takeAll(700);
  }
  await takeDispatch();
} finally {
  await browser.close();
  await hospital.close();
}
