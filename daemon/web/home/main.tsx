// Leads each role to its page.
import { showPage } from "../shared/page";
import { homeOf, session, startSession } from "../shared/session";

showPage({
  roles: ["board", "field", "peer", "dispatch", "staff", "admin"],
  View: () => null,
  links: <a href="/family">Family desk</a>,
});
await startSession(undefined);
if (session.value) location.replace(homeOf(session.value.role));
