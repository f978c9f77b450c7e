import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Confirm } from "../shared/confirm";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Form, given, Input, Submit } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { session, write } from "../shared/session";
import { dateOf } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Role, Schemas } from "../shared/types";
import { label } from "../shared/words";
import { Table } from "./table";

type User = Schemas["User"];

const ROLES: [Role, string][] = [
  ["staff", "Staff: runs the board, sees identity"],
  ["dispatch", "Dispatch: polls, no identity"],
  ["field", "Field: its own patients"],
  ["board", "Board: only looks"],
  ["admin", "Admin: everything"],
];

export function Users(): JSX.Element {
  const users = useRead("/v1/users");
  const [editing, setEditing] = useState<User>();
  function saved(user: User): void {
    tell({ text: `${user.name} is saved` });
    setEditing(undefined);
    users.reload();
  }
  const actions = (user: User): JSX.Element => (
    <div class="row actions">
      {!user.issuer && (
        <Button aria-label={`Change ${user.user}`} act={() => setEditing(user)}>
          Change
        </Button>
      )}
      {user.disabled && (
        <Button
          aria-label={`Enable ${user.user}`}
          act={() => reporting(write("POST", url("/v1/users/{id}/enable", { id: user.id })).then(users.reload))}
        >
          Enable
        </Button>
      )}
      {user.id !== session.value?.id && !user.disabled && (
        <Confirm
          verb={user.issuer ? "Disable" : "Remove"}
          what={user.user}
          act={() => write("DELETE", url("/v1/users/{id}", { id: user.id })).then(users.reload)}
        />
      )}
    </div>
  );
  return (
    <>
      <Section title="Users">
        <Await loaded={users}>
          {(data) => (
            <Table
              title="Users"
              rows={data.users}
              empty="Nobody has a password yet. With one, the log shows who did what."
              columns={{
                Name: (user) => user.name,
                "Signs in as": (user) => user.user,
                With: (user) => (user.issuer ? "Single sign-on" : "Password"),
                Role: (user) => (user.disabled ? <span class="mark bad">Disabled</span> : label(user.role)),
                Since: (user) => dateOf(user.created_at),
                " Actions": actions,
              }}
            />
          )}
        </Await>
      </Section>
      <Section title="Add a user">
        <Form name="Add a user" resets save={(values) => write("POST", "/v1/users", given(values)).then(saved)}>
          <div class="row bottom">
            <Input label="Full name" name="name" />
            <Input label="User name" name="user" required autocapitalize="none" />
            <Input
              label="Password"
              name="password"
              type="password"
              required
              minLength={8}
              autocomplete="new-password"
              placeholder="8 or more characters"
            />
          </div>
          <Choices legend="Role" name="role" options={ROLES} initial="staff" />
          <Submit>Add user</Submit>
        </Form>
      </Section>
      {editing && (
        <Dialog title={`Change ${editing.user}`} close={() => setEditing(undefined)}>
          <Form
            name="Change a user"
            save={(values) => write("PATCH", url("/v1/users/{id}", { id: editing.id }), given(values)).then(saved)}
          >
            <Input label="Full name" name="name" initial={editing.name} required />
            <Input
              label="New password (empty keeps it)"
              name="password"
              type="password"
              minLength={8}
              autocomplete="new-password"
            />
            <Choices legend="Role" name="role" options={ROLES} initial={editing.role} />
            <Submit>Save</Submit>
          </Form>
        </Dialog>
      )}
    </>
  );
}
