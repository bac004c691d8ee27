// Reads the lessons and the glossary. A slip in a lesson stops the build, and names its file.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { RendererObject } from "marked";
import { parse } from "yaml";
import { z } from "zod";
import { withoutHeader } from "../../src/gallery/header.ts";
import { escapeHtml, render, sections, slug } from "./markdown.ts";
import { type Definition, frontMatter, type Lesson, type Scene, scene } from "./schema.ts";
import { checkLesson } from "./slips.ts";

export function readText(...path: string[]): string {
  return readFileSync(join(...path), "utf8").replace(/^\uFEFF|\r/g, "");
}

export function readGlossary(lessonsFolder: string): Definition[] {
  const { parts } = sections(readText(lessonsFolder, "glossary.md"));
  return [...parts].map(([title, text]) => ({
    id: slug(title.replace(/:.*/, "")),
    title,
    html: render(text),
  }));
}

function parseAs<T>(schema: z.ZodType<T>, yaml: string): T {
  const result = schema.safeParse(parse(yaml));
  if (!result.success) throw new Error(`${z.prettifyError(result.error)}\nin\n${yaml}`);
  return result.data;
}

/** Turns `play:` and `term:` links into buttons, and adds what the former ask for to `scenes`. */
function lessonRenderer(folder: string, terms: Set<string>, scenes: Scene[]): RendererObject {
  return {
    heading({ tokens }) {
      return `<h4>${this.parser.parseInline(tokens)}</h4>`;
    },
    link({ href, tokens }) {
      const [, scheme, rest = ""] = /^(play|term):(.*)/.exec(href) ?? [];
      const button = (attributes: string): string =>
        `<button type="button" ${attributes}>${this.parser.parseInline(tokens)}</button>`;
      if (scheme === "play") {
        return button(`class="scene" data-scene="${scenes.push(parseAs(scene, rest)) - 1}"`);
      }
      if (scheme !== "term") return false;
      if (!terms.has(rest)) throw new Error(`glossary.md has no term "${rest}".`);
      return button(`class="term" data-term="${rest}"`);
    },
    // Drawn inline, a figure takes the page's colours.
    image({ href, text }) {
      if (!href.endsWith(".svg")) throw new Error(`A figure must be an SVG file, not "${href}".`);
      const svg = readText(folder, href);
      return `<span class="figure" role="img" aria-label="${escapeHtml(text)}">${svg}</span>`;
    },
  };
}

function readModel(name: string, folders: string[]): string {
  const folder = folders.find((candidate) => existsSync(join(candidate, name)));
  if (!folder) throw new Error(`There is no ${name} in any lesson's folder, nor in examples/.`);
  return withoutHeader(readText(folder, name));
}

/** Items such as `2. *Impossible.* Both reads are of one variable.` Only code keeps its marks. */
function readAnswers(solution: string): Lesson["answers"] {
  const items = solution.matchAll(/^\d+\. \*(im)?possible\.\*(.*(?:\n +\S.*)*)/gim);
  return [...items].map(([, not, text = ""]) => ({
    possible: !not,
    why: text
      .replace(/(`.*?`)|\[([^\]]*)\]\((?:<.*?>|.*?)\)|\*/g, "$1$2")
      .replace(/\s+/g, " ")
      .trim(),
  }));
}

function readLesson(folder: string, terms: Set<string>, others: string[]): Omit<Lesson, "id"> {
  const [, yaml, markdown] = /^---\n(.*?)\n---\n(.*)/s.exec(readText(folder, "lesson.md")) ?? [];
  if (!yaml || !markdown) throw new Error("It must open with front matter between --- lines.");
  const front = parseAs(frontMatter, yaml);
  const scenes: Scene[] = [];
  const renderer = lessonRenderer(folder, terms, scenes);
  const { lead, parts } = sections(markdown);
  if ([...parts.keys()].join() !== "Task,Hint,Solution") {
    throw new Error("Its ## headings must be Task, Hint and Solution. Use ### for any others.");
  }
  const [body = "", task = "", hint = "", solution = ""] = [lead, ...parts.values()].map((part) =>
    render(part, renderer),
  );
  const [unread] = /\]\((&lt;)?play:.*/.exec(body + task + hint + solution) ?? [];
  if (unread) throw new Error(`A scene is on one line, with \\ before any < or > in it: ${unread}`);
  const asked = front.task.kind === "predict" ? front.task.questions : [front.task];
  const subjects = [front.start, ...scenes, ...asked];
  const names = subjects.map(({ model }) => model);
  if (front.task.kind === "test") names.push(front.task.mended);
  const models = names.map((name) => [name, readModel(name, [folder, ...others])]);
  const html = { body, task, hint, solution };
  const answers = readAnswers(parts.get("Solution") ?? "");
  const lesson = { ...front, html, answers, scenes, models: Object.fromEntries(models) };
  checkLesson(lesson, subjects);
  return lesson;
}

/** One lesson for each folder, in the order of the numbers that their names start with. */
export function readLessons(lessonsFolder: string, examplesFolder: string): Lesson[] {
  const terms = new Set(readGlossary(lessonsFolder).map(({ id }) => id));
  const names = readdirSync(lessonsFolder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const modelFolders = [examplesFolder, ...names.map((name) => join(lessonsFolder, name))];
  const ids = new Set<string>();
  return names.map((name) => {
    const folder = join(lessonsFolder, name);
    const id = name.replace(/^[\d.]+-/, "");
    try {
      if (ids.has(id)) throw new Error(`Another lesson is already named "${id}".`);
      ids.add(id);
      return { id, ...readLesson(folder, terms, modelFolders) };
    } catch (error) {
      throw new Error(`${join(folder, "lesson.md")}: ${(error as Error).message}`);
    }
  });
}
