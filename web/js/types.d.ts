// What the page and its two workers send each other.

/** A page of a file, counted from 0, and the settings to trace it with. */
export type Job = { file: File; page: number; tolerance: number; invert: boolean; centreline: boolean; share: boolean };

/** With a format the answer is a file. Without, it is a trace, preceded by the original if that is wanted. */
export type Request = { job: Job; format?: string; wantsOriginal?: boolean };

/** A page as the library decoded it. Each value of `luma` stands for a square with sides of `step` pixels. */
export type Original = { width: number; height: number; dpi: number[]; step: number; luma: Uint8Array };

/** `json` is the drawing in the library's JSON format. */
export type Trace = {
  json: Uint8Array;
  objects: number;
  symbols: number;
  strokes: number;
  segments: number;
  warnings: string[];
};

/** A request ends with one reply of the last three kinds. After a fatal failure the worker must be replaced. */
export type Reply =
  | { kind: "opened"; pageCount: number }
  | { kind: "original"; original: Original }
  | { kind: "trace"; trace: Trace }
  | { kind: "file"; bytes: Uint8Array }
  | { kind: "failure"; message: string; fatal: boolean };

/** The page's pixel (u, v) shows at (x + u * scale, y + v * scale * aspect), in CSS pixels. */
export type View = { x: number; y: number; scale: number; aspect: number };

/** What to paint, on a canvas of this size in CSS pixels, each of which has `density` device pixels across. */
export type Scene = { view: View; width: number; height: number; density: number; original: boolean; nodes: boolean };

/** A new original removes the trace. */
export type PaintRequest = { original: Original } | { json: Uint8Array | null } | { scene: Scene };

type JsonPath = { corners: number[]; segments: { points: number[][] }[] };

/** The members of the library's JSON format that are drawn. */
export type JsonDrawing = {
  objects: { outer: JsonPath; holes: JsonPath[] }[];
  strokes?: { width: number; closed: boolean; path: JsonPath }[];
};
