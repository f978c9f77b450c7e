// START and JumpSTART, one question at a time.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Dialog } from "../shared/dialog";
import { Button } from "../shared/forms";
import type { Colour, Guide } from "../shared/types";

interface Props {
  guide: Guide;
  use(colour: Colour): void;
  close(): void;
}

export function TriageGuide({ guide, use, close }: Props): JSX.Element {
  const [path, setPath] = useState<Guide[]>([]);
  const here = path.at(-1) ?? guide;
  const prompt = useRef<HTMLParagraphElement>(null);
  useEffect(() => void (here && prompt.current?.focus()), [here]);
  return (
    <Dialog title="START and JumpSTART" close={close}>
      <p class="prompt" ref={prompt} tabIndex={-1}>
        {"question" in here ? (
          here.question
        ) : (
          <>
            <Badge colour={here.triage} /> {here.reason}
          </>
        )}
      </p>
      {"question" in here ? (
        here.answers.map((answer) => (
          <Button key={answer.label} class="large" act={() => setPath([...path, answer.next])}>
            {answer.label}
          </Button>
        ))
      ) : (
        <>
          <p class="soft">This is an aid. You decide.</p>
          <Button class="large primary" act={() => use(here.triage)}>
            Use {here.triage}
          </Button>
        </>
      )}
      {path.length > 0 && <Button act={() => setPath(path.slice(0, -1))}>Back</Button>}
    </Dialog>
  );
}
