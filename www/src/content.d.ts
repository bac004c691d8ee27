// www/scripts/content/plugin.ts writes this module.
declare module "virtual:content" {
  export function loadLessons(): Promise<import("../scripts/content/schema").Lesson[]>;
  export const glossary: import("../scripts/content/schema").Definition[];
  export function loadReference(): Promise<import("../scripts/content/schema").ReferencePage[]>;
}
