import { appendFileSync, cpSync, readFileSync, rmSync } from "node:fs";
import { gunzipSync } from "node:zlib";

/** Stops a hospital, and gives it the database and the spool that a release left in `folder`. */
export async function restore(hospital, folder) {
  await hospital.stop();
  const server = `${hospital.env.DB} dbname=postgres`;
  hospital.postgresTool("dropdb", "--force", `--maintenance-db=${server}`, "intaked");
  hospital.postgresTool("pg_restore", "--create", "--exit-on-error", "-d", server, {
    input: gunzipSync(readFileSync(`${folder}/database.dump.gz`)),
  });
  rmSync(`${hospital.dir}/spool`, { recursive: true });
  cpSync(`${folder}/spool`, `${hospital.dir}/spool`, { recursive: true });
  appendFileSync(hospital.env.CONFIG, "[peer.clinic]\nname = Coast Clinic\n");
}
