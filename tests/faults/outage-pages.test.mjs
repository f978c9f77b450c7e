// The board and the field page while the database is away.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, eventually, hospitalAndBrowser, scan, seesText, within } from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

test("the department works on through an outage, and is shown the step that is then refused", async () => {
  const [known] = await hospital.notify({ incident: "Rail crash", unit: "Medic 1", patients: [{ tag: "A10001" }] });
  const board = await browser.openBoard("/board", "staff", { width: 1366, height: 768 });
  hospital.postgres("down");
  await board.getByText(/The database is unavailable/).waitFor();

  const details = { age: "34", complaint: "burns", contaminated: true };
  await hospital.notify({
    unit: "Medic 2",
    counts: { green: 1 },
    patients: [{ tag: "B20002", triage: "red", ...details }],
  });
  await seesText(board.card("Medic 2"), /Red B20002 34 · burns Contaminated Not yet recorded.*Green Counted/i);
  await within(board.region("New urgent patients"), "Acknowledge").click();
  await seesText(board.toasts, /Saved, not yet recorded: 1 patient seen/);
  await board.region("New urgent patients").waitFor({ state: "detached" });
  await board.button("Arrived: B20002").click();
  await seesText(board.region("Here"), /B20002/);
  await within(board.card("Medic 2"), "Empty: Medic 2").click();
  await seesText(board.card("Medic 2"), /Empty: not yet recorded/);
  await board.row("B20002").getByRole("button").first().click();
  const sheet = board.region("Patient B20002");
  await within(sheet, "Yellow").click();
  await seesText(board.row("B20002"), /^Yellow/);
  await sheet.getByLabel("Location", { exact: true }).fill("Bay 4");
  await within(sheet, "Set").click();
  await seesText(board.region("Here"), /B20002.*Bay 4/);
  await within(sheet, "Handed over").click();
  await sheet.getByText("Departure", { exact: true }).click();
  await sheet.getByText("Admitted").click();
  await within(sheet, "Record departure").click();
  await seesText(board.row("B20002"), /Departure: not yet recorded/);
  await within(sheet, "Close").click();
  await board.openIncident();
  await board.getByLabel("Message", { exact: true }).fill("Use the north gate");
  await within(board.getByRole("form", { name: "Message to units" }), "Send").click();
  await seesText(board.toasts, /no unit gets it until the database is back/);

  for (let n = 0; n < 8; n++) await scan(board, `W3000${n}`);
  await hospital.notify({ unit: "Medic 3", patients: [{ tag: "C30003", triage: "red" }] });
  await board.region("New urgent patients").waitFor();
  await seesText(board.region("Here"), /\+9 unmatched/);
  const { y, height } = await board.row("C30003").boundingBox();
  const lists = await board.region("On the way").boundingBox();
  assert.ok(y + height <= 768 && lists.y + lists.height <= 768, `the lists end at ${lists.y + lists.height}`);
  await assertAccessible(board);

  const field = await browser.visit("/field#unit=Medic+5", "field", { width: 400 });
  await field.getByLabel("Tag (optional)").fill("D40004");
  await field.button("Yellow").click();
  await field.button("Send").click();
  await seesText(field.region("Your patients"), /their system is degraded/);
  await field.button("Update D40004").click();
  await field.getByText("Divert or cancel").click();
  await field.button("Cancel: not coming").click();
  await seesText(field.region("Your patients"), /D40004.*Cancelled Received, but their system is degraded/);
  await seesText(board.row("D40004"), /Cancellation: not yet recorded/);
  await field.getByText("Messages: 0").click();
  await field.getByRole("textbox", { name: "To the hospital" }).fill("Road is closed");
  await field.button("Send message").click();
  await seesText(board.toasts, /Medic 5: Road is closed/);
  await hospital.ask(`POST /v1/patients/${known.id}/depart`, { outcome: "left" }, "staff");

  hospital.postgres("up");
  await board.getByText("Live", { exact: true }).waitFor();
  await hospital.holds(["triage", "location", "outcome"], ["yellow Bay 4 admitted"], "tag=B20002");
  await hospital.holds(["tag"], ["", "D40004"], "status=cancelled");
  await seesText(board.region("Not recorded"), /Departure A10001 · Outcome: left .*this one is inbound/);
  await eventually(async () =>
    assert.doesNotMatch(await board.getByRole("main").innerText(), /unmatched|yet recorded/),
  );
  await assertAccessible(board);
  await within(board.region("Not recorded"), "Dismiss").click();
  await board.region("Not recorded").waitFor({ state: "detached" });
  await seesText(field.region("Your patients"), /D40004 Update Cancelled(?! Received)/);
});
