import { useEffect, useState } from "preact/hooks";
import { hospitalNow } from "./clock";
import { explanation } from "./forms";
import { sleep } from "./http";
import type { Answer, Path, Target } from "./routes";
import { read } from "./session";
import { now } from "./time";

export interface Loaded<T> {
  data?: T;
  error?: string;
  reload(): void;
}

/** Reads a path, and again whenever `version` changes. Another path's data is never shown meanwhile. */
export function useRead<P extends Path<"GET">>(
  path: Target<P> | undefined,
  version?: unknown,
): Loaded<Answer<"GET", P>> {
  const [state, setState] = useState<{ path?: string; data?: Answer<"GET", P>; error?: string }>({});
  const [reloads, setReloads] = useState(0);
  useEffect(() => {
    let wanted = true;
    if (path) {
      read<P>(path, 30).then(
        (data) => wanted && setState({ path, data }),
        (error) => wanted && setState({ path, error: explanation(error) }),
      );
    }
    return () => {
      wanted = false;
    };
  }, [path, version, reloads]);
  return { ...(state.path === path ? state : {}), reload: () => setReloads((count) => count + 1) };
}

/** Reads a path again and again, one request at a time. The last answer stays, and `live` says if it is recent. */
export function useFresh<P extends Path<"GET">>(path: Target<P>): { data?: Answer<"GET", P>; live: boolean } {
  const [state, setState] = useState<{ path?: string; data?: Answer<"GET", P>; askedAt: number }>({ askedAt: 0 });
  useEffect(() => {
    let wanted = true;
    async function keepReading(): Promise<void> {
      while (wanted) {
        const [askedAt, pause] = [hospitalNow(), sleep(1000)];
        const data = await read<P>(path).catch(() => undefined);
        if (wanted && data) setState({ path, data, askedAt });
        await pause;
      }
    }
    void keepReading();
    return () => {
      wanted = false;
    };
  }, [path]);
  return state.path === path ? { data: state.data, live: now.value - state.askedAt < 10_000 } : { live: false };
}
