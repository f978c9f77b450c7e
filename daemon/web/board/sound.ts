import { signal } from "@preact/signals";

/** Each note is [start in seconds, pitch in hertz]. */
const TUNES = {
  poll: [
    [0, 660],
    [0.2, 880],
    [0.4, 660],
    [0.6, 880],
  ],
  red: [
    [0, 990],
    [0.18, 990],
    [0.36, 990],
  ],
  trauma: [
    [0, 1100],
    [0.15, 825],
    [0.3, 1100],
    [0.45, 825],
  ],
  stemi: [
    [0, 700],
    [0.14, 700],
    [0.5, 700],
    [0.64, 700],
  ],
  stroke: [
    [0, 600],
    [0.16, 750],
    [0.32, 900],
    [0.48, 1200],
  ],
  sepsis: [
    [0, 1250],
    [0.16, 940],
    [0.32, 790],
    [0.48, 630],
  ],
  incident: [
    [0, 392],
    [0.2, 523],
    [0.4, 784],
    [0.8, 392],
    [1, 523],
    [1.2, 784],
  ],
  reminder: [
    [0, 587],
    [0.4, 587],
  ],
  news: [
    [0, 520],
    [0.18, 780],
  ],
  recorded: [[0, 1320]],
  kept: [
    [0, 1180],
    [0.15, 590],
  ],
  twice: [
    [0, 330],
    [0.2, 330],
  ],
  lost: [
    [0, 440],
    [0.25, 330],
    [0.5, 220],
  ],
} satisfies Record<string, [number, number][]>;

const audio = new AudioContext();

/** Browsers play nothing until someone has touched the page. */
export const soundBlocked = signal(audio.state !== "running");
audio.addEventListener("statechange", () => {
  soundBlocked.value = audio.state !== "running";
});

export const allowSound = (): Promise<void> => audio.resume();
for (const gesture of ["pointerup", "keydown"]) addEventListener(gesture, allowSound, true);

export type Tune = keyof typeof TUNES;

/** One after the other, a second apart. */
export function play(...tunes: Tune[]): void {
  if (soundBlocked.value) return;
  const notes = tunes.flatMap((tune, turn) => TUNES[tune].map(([delay, pitch]) => [turn + delay, pitch] as const));
  for (const [delay, frequency] of notes) {
    const start = audio.currentTime + delay;
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setTargetAtTime(0.35, start, 0.005);
    volume.gain.setTargetAtTime(0, start + 0.12, 0.015);
    const tone = new OscillatorNode(audio, { type: "triangle", frequency });
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.25);
  }
}
