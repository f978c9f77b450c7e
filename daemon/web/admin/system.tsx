import type { JSX } from "preact";
import { clock } from "../shared/clock";
import type { Loaded } from "../shared/load";
import type { Answer } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { dateAndTime, minutesSince } from "../shared/time";

type SystemState = Answer<"GET", "/v1/system">;

export function troublesOf(state: SystemState): string[] {
  const days = Math.floor(-minutesSince(state.certificate_expires_at) / 1440);
  return [
    !state.database && "The database is away. The daemon's log says why, and it keeps trying.",
    state.standby === "gone" && "The standby database does not answer, so patients wait in the spool. Bring it back.",
    state.database?.unawaited_standby &&
      "Commits don't wait for the standby, so a failover can lose patients. Set synchronous_standby_names.",
    state.restored_at &&
      minutesSince(state.restored_at) < 1440 &&
      `The database went back to a backup at ${dateAndTime(state.restored_at)}. Enter again what came after the backup.`,
    state.database?.durable === false &&
      "PostgreSQL runs with fsync off, so a power cut can lose patients. Turn it on.",
    !state.spool.usable &&
      `The spool can't be used, so patients are refused while the database is away. ${state.spool.trouble}.`,
    state.spool.set_aside > 0 &&
      `Spooled requests that could not be recorded: ${state.spool.set_aside}. The board shows them.`,
    Math.abs(state.clock_ahead_seconds ?? 0) >= 5 &&
      `The clocks of the daemon and the database differ by ${state.clock_ahead_seconds} s. Run NTP on both machines.`,
    state.database?.clock_jump &&
      `The database's clock jumped by ${state.database.clock_jump.seconds} s. Have staff report their places again.`,
    state.reload_failed && "The last reload was refused, so the old settings are in force. The daemon's log says why.",
    days < 30 && `The certificate ${days < 0 ? "has expired" : `expires in ${days} days`}. Renew it.`,
  ].filter((trouble) => typeof trouble === "string");
}

export const System = ({ state }: { state: Loaded<SystemState> }): JSX.Element => (
  <Section title="The system">
    <Await loaded={state}>
      {({ database, ...system }) => (
        <dl>
          <dt>Daemon</dt>
          <dd>
            intaked {system.version}, running since {dateAndTime(system.started_at)}
          </dd>
          <dt>Database</dt>
          <dd>
            {database
              ? `PostgreSQL ${database.version}, schema ${database.schema_version}, ${Math.ceil(database.bytes / 1e6)} MB`
              : "Away"}
          </dd>
          <dt>Event log</dt>
          <dd>{system.seq} events</dd>
          <dt>Live boards</dt>
          <dd>{system.streams} open streams</dd>
          <dt>Certificate</dt>
          <dd>Valid until {dateAndTime(system.certificate_expires_at)}</dd>
          <dt>County plan</dt>
          <dd>{system.plan ?? "None"}</dd>
          <dt>This device</dt>
          <dd>
            {Math.abs(clock.offset) < 5000
              ? "Its clock agrees with the daemon's"
              : `Its clock is ${Math.round(Math.abs(clock.offset) / 1000)} s ${clock.offset > 0 ? "behind" : "ahead of"} the daemon's`}
          </dd>
        </dl>
      )}
    </Await>
  </Section>
);
