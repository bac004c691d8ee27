// www/scripts/content/plugin.ts writes this module.
declare module "virtual:content" {
  export const lessons: import("../../scripts/content/schema").Lesson[];
  export const glossary: import("../../scripts/content/schema").Definition[];
  export const reference: import("../../scripts/content/schema").ReferencePage[];
}
