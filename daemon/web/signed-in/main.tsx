// Where the provider of single sign-on sends the browser back to.
import { render } from "preact";
import { comeBack } from "../shared/sign-on";
import { applyTheme } from "../shared/theme";
import "../shared/base.css";
import "../shared/parts.css";

applyTheme();
render(
  <main class="alone stack">
    <h1>intaked</h1>
    <p>Signing you in…</p>
  </main>,
  document.body,
);
await comeBack();
