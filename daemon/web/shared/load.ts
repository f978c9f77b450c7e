import { useEffect, useState } from "preact/hooks";
import { explanation } from "./forms";
import type { Answer, Path, Target } from "./routes";
import { read } from "./session";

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
