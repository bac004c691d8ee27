import type { JSX } from "preact";
import { Detail } from "./Detail";
import { Sidebar } from "./Sidebar";

export function App(): JSX.Element {
  return (
    <main>
      <h1>Fencepost</h1>
      <Sidebar />
      <Detail />
    </main>
  );
}
