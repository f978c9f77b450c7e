import assert from "node:assert/strict";
import { test } from "node:test";
import { BreakableCluster } from "../chaos/cluster.mjs";
import { clusterSite } from "../chaos/cluster-faults.mjs";
import { storm } from "../chaos/storm.mjs";

test("the example's cluster keeps the three promises through a failover and a switchover", async (t) => {
  const cluster = new BreakableCluster();
  t.after(() => cluster.close());
  await cluster.start();
  const { primary } = await cluster.settled();
  assert.equal(await cluster.sqlAt(primary, "show data_checksums"), "off\n");

  const only = /canceled|switchover|^killed|spool full/;
  const result = await storm(clusterSite(cluster), {
    patients: 900,
    faults: 5,
    failovers: 1,
    switchovers: 1,
    seed: 1,
    only,
  });
  t.diagnostic(result.report);
  assert.deepEqual(result.broken, [], result.report);
  assert.ok(result.failovers >= 1 && result.switchovers >= 1, JSON.stringify(result.faults));
  assert.ok(result.statuses[201] && result.statuses[202], "both the database and the spools were to take patients");
});
