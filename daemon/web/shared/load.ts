import { useEffect, useState } from "preact/hooks";
import { explanation } from "./forms";
import { read } from "./session";

export interface Loaded<T> {
  data?: T;
  error?: string;
  reload(): void;
}

/** Reads a path, and again whenever `version` changes. Another path's data is never shown meanwhile. */
export function useRead<T>(path: string | undefined, version?: unknown): Loaded<T> {
  const [state, setState] = useState<{ path?: string; data?: T; error?: string }>({});
  const [reloads, setReloads] = useState(0);
  useEffect(() => {
    let wanted = true;
    if (path) {
      read<T>(path, { seconds: 30 }).then(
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
