// How far an incident's import, or its preview, has come. An import goes on when its page is closed, and shows again.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { sleep } from "../shared/http";
import type { Answer } from "../shared/routes";
import { read } from "../shared/session";

type Task = Answer<"GET", "/v1/tasks">["tasks"][number];

interface Props {
  incident: string;
  /** What this page is waiting for. */
  working?: { dryRun: boolean };
  /** Called when an import ends that this page had only been watching. */
  ended(): void;
}

export function Progress({ incident, working, ended }: Props): JSX.Element | null {
  const [task, setTask] = useState<Task>();
  useEffect(() => {
    let wanted = true;
    const isShown = (each: Task): boolean =>
      each.kind === "import" &&
      each.incident === incident &&
      (working ? each.own && each.dry_run === working.dryRun : !each.dry_run);
    async function follow(): Promise<void> {
      for (let seen = false; wanted; await sleep(400)) {
        const answer = await read("/v1/tasks").catch(() => undefined);
        const found = answer?.tasks.find(isShown);
        if (!wanted) return;
        if (found) {
          seen = true;
          setTask(found);
        } else if (answer && !working) {
          setTask(undefined);
          return seen ? ended() : undefined;
        }
      }
    }
    setTask(undefined);
    follow();
    return () => {
      wanted = false;
    };
  }, [incident, working]);

  if (!task && !working) return null;
  const doing = working?.dryRun ? "Previewing" : "Importing";
  return (
    <p class="row">
      <progress aria-label={doing} {...(task && { value: task.done, max: task.total })} />
      <span>{task ? `${doing}: ${task.done} of ${task.total} rows` : `${doing}…`}</span>
    </p>
  );
}
