// Light or dark, as chosen on this device.
import type { JSX } from "preact";

const THEMES = ["auto", "light", "dark"];

const darkDevice = matchMedia("(prefers-color-scheme: dark)");
darkDevice.addEventListener("change", () => applyTheme());

export function applyTheme(theme = localStorage.getItem("theme") ?? "auto"): void {
  localStorage.setItem("theme", theme);
  document.documentElement.dataset.theme = theme === "auto" ? (darkDevice.matches ? "dark" : "light") : theme;
}

export const ThemeChoice = (): JSX.Element => (
  <fieldset class="choices">
    <legend>Appearance</legend>
    {THEMES.map((theme) => (
      <label key={theme}>
        <input
          type="radio"
          name="theme"
          defaultChecked={localStorage.getItem("theme") === theme}
          onChange={() => applyTheme(theme)}
        />
        {theme === "auto" ? "As the device" : theme === "dark" ? "Dark" : "Light"}
      </label>
    ))}
  </fieldset>
);
