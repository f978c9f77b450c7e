import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Dialog } from "./dialog";
import { Button } from "./forms";
import { sleep } from "./http";

/** The reader is large, so it is only loaded when it is first needed. */
async function watch(video: HTMLVideoElement, stopped: AbortSignal): Promise<string | undefined> {
  const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: 1280 } });
  try {
    video.srcObject = stream;
    const { BarcodeDetector, prepareZXingModule } = await import("barcode-detector/ponyfill");
    prepareZXingModule({ overrides: { locateFile: (file: string) => `/static/${file}` } });
    const detector = new BarcodeDetector();
    for (; !stopped.aborted; await sleep(150)) {
      const [code] = video.readyState >= video.HAVE_CURRENT_DATA ? await detector.detect(video) : [];
      if (code?.rawValue && !stopped.aborted) return code.rawValue;
    }
    return undefined;
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

function Viewfinder({ found }: { found(text: string): void }): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  const latest = useRef(found);
  latest.current = found;
  const [failed, setFailed] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    if (video.current)
      watch(video.current, stop.signal).then(
        (text) => text && latest.current(text),
        () => setFailed(true),
      );
    return () => stop.abort();
  }, []);
  if (!failed) return <video ref={video} autoplay muted playsInline aria-label="What the camera sees" />;
  return (
    <p class="notice bad" role="alert">
      The camera can't be used. Allow it in the browser's settings, or type the code.
    </p>
  );
}

export function CameraButton({ text = "Camera", found }: { text?: string; found(code: string): void }): JSX.Element {
  const [open, setOpen] = useState(false);
  function take(code: string): void {
    setOpen(false);
    navigator.vibrate?.(60);
    found(code);
  }
  return (
    <>
      <Button act={() => setOpen(true)}>{text}</Button>
      {open && (
        <Dialog title="Hold the code in view" close={() => setOpen(false)}>
          <Viewfinder found={take} />
        </Dialog>
      )}
    </>
  );
}
