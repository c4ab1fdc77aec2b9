// What the server sends. Each shape is made in src/screens/ or src/home/.

type Both = { zh: string; en: string };
/** A thing's kind and id, after those of the things above it. The project's is empty. */
type Address = [string, string][];
type Thing = { address: Address; name: string };
type Mark = "fail" | "error" | "warn" | "unknown" | "allowed" | "note" | "pass" | "not_applicable";
type Marks = Partial<Record<Mark, number>>;
type Paging = { from: number; size: number; total: number };
type Cell = { file: string; sheet: string | null; row: number | null; column: number | null };
type Problem = {
  code: string;
  message: Both;
  help: Both | null;
  cell: Cell | null;
  line: { file: string; number: number; text: string } | null;
};
type Verdict = { status: Mark; word: string; sentence: string; counts: string };
type Pack = { id: string; code: string | null; title: Both; nature: Both; version: string };

type State = {
  name: string;
  path: string;
  workbook: string | null;
  version: number;
  revision: number;
  canUndo: boolean;
  canRedo: boolean;
  verdict: Verdict | null;
  awaited: number;
  errors: Problem[];
  warnings: Problem[];
  uploadBytes: number;
};
type Edit = { edit: string } & Record<string, unknown>;
type Change = "undo" | "redo" | { edits: Edit[] } | { sign: object };

type Welcome = {
  recent: string[];
  examples: { name: string; title: string; hasRecords: boolean }[];
  folder: string;
  version: string;
};
type Folder = {
  path: string;
  parent: string | null;
  places: string[];
  entries: { name: string; path: string; isFolder: boolean; isProject: boolean }[];
};

type Waiting = { settles: number; checks: number };
type Takes =
  | { type: "number"; unit: string }
  | { type: "choice"; values: [string, Both][] }
  | { type: "count" | "ratio" | "yes_no" | "time" | "text" };
type Question = {
  name: string;
  label: Both;
  symbol: string;
  takes: Takes;
  value: string | null;
  stand_in: Both | null;
  clauses: [string, string][];
  waiting: Waiting;
};
type List = { kind: string; parent: string; label: Both; id_label: Both; count: number; columns: Question[]; waiting: Waiting };
type Written = Record<string, string | boolean | undefined>;
type ListingName = { owner: Address; kind: string; file: string };
type Listing = ListingName & {
  settings: {
    sheet?: string | string[];
    columns?: Record<string, string | false>;
    units?: Record<string, string>;
    skip_rows?: string | string[];
    header_rows?: string | string[];
    statistic?: string;
  };
};
type Inputs = {
  thing: Thing;
  kind: string;
  things: Thing[];
  kinds: { kind: string; label: Both }[];
  groups: { label: Both; inputs: Question[] }[];
  lists: List[];
  written: Written;
  grids: Record<string, Written[] | null>;
  listings: Listing[];
  faults: { thing: Address; input: string; problems: Problem[] }[];
  /** By kind, and then by input or `id`: what else a sheet may call it. */
  headings: Record<string, Record<string, string[]>>;
  codes: Record<string, string>;
  stage: string;
  name: string;
  standards: { named: string[]; offered: Pack[] } | null;
};
type Claim = { name: string; label: Both; clause: string; ours: string; unit: string; claimed: string | null };

type Records = {
  owners: { thing: Thing; lists: { kind: string; label: Both; count: number; waiting: Waiting }[] }[];
  listings: Listing[];
  labels: Record<string, Both>;
};
type Meaning = { name: string; label: Both; unit: string | null };
type Column = {
  column: number;
  headerRow: number;
  reading: "read" | "serial" | "dismissed" | "unread";
  meaning?: Meaning;
  unit?: string | null;
  likely?: Meaning[];
};
type Row = {
  row: number;
  role: "header" | "record" | "left-out" | "unread";
  hidden: boolean;
  remarks: Both[];
  cells: { text: string; struck: string | null; mergedUp: boolean; mergedLeft: boolean }[];
};
type Sheet = {
  sheets: { name: string | null; records: number; hidden: boolean }[];
  name: string | null;
  lastRow: number;
  from: number;
  to: number;
  width: number;
  columns: Column[];
  rows: Row[];
  notes: Both[];
  errors: Problem[];
  meanings: Meaning[];
};

// A field called `html`, `brief`, `about`, `spread`, `steps`, `symbol` or `pictures` below is markup that the report wrote.
type TreeCheck = { check: string; pack: string; clause: string; title: Both; label: string; marks: Marks };
type Tree = { checks: TreeCheck[]; hasPlan: boolean; hasPictures: boolean };
type Line = { check: string; title: string; thing: Thing; mark: Mark; word: string; brief: string };
type CheckResults = {
  title: string;
  grade: string;
  about: string;
  spread: string;
  marks: Marks;
  notSampled: number;
  lines: Line[];
  page: Paging;
};
type ThingResults = { thing: Thing; lines: Line[]; pictures: string };
type Pictures = { pictures: { thing: Thing; html: string }[]; page: Paging };
type Plan = {
  title: Both;
  parent: Thing;
  kind: string;
  label: Both;
  unit: string;
  marks: Mark[];
  points: { ids: string[]; x: number[]; y: number[]; marks: number[]; unplaced: number };
};
type Reading = {
  label: string;
  symbol: string;
  name: string;
  kind: string;
  owner: Address;
  isNumber: boolean;
  value: string | null;
  origin: string;
  cell: Cell | null;
};
type Working = Omit<Line, "check"> & { grade: string; steps: string; inputs: Reading[]; awaitsPerson: boolean; takesRemedy: boolean };
type End = { at: number; digits: string; setBy: string[] };
type Solution = {
  unit: string;
  present: number | null;
  required: [End, End][];
  advised: [End, End][];
  never: string[];
  open: string[];
  undecided: boolean;
  trials: { at: number; status: Mark; found: number | null; limits: [number | null, number | null] }[];
  foundUnit: string;
};

type Pending = {
  wants: "signoff" | "reason" | "departure";
  check: string;
  title: string;
  summary: Both;
  stage: string;
  lapsed: Both | null;
  subjects: { name: string; path: string }[];
};
type Statement = Record<string, string | string[] | boolean | undefined>;
type Named = { name: string; label: Both };
type RemedyRule = { kind: string; label: Both; by: Named; approved: Named; evidence: Named | null };
type Decide = {
  awaited: Pending[];
  signoffs: Statement[];
  departures: Statement[];
  kinds: [string, Both][];
  rules: RemedyRule[];
  remedies: { thing: Thing; said: string; isClosed: boolean; by: string }[];
  failing: { thing: Thing; checks: string[] }[];
  failingInAll: number;
};

type Comparison = {
  path: string;
  status: Mark;
  closed: number;
  open: number;
  new: number;
  altered: number;
  findings: { title: string; subject: string; fate: string; isClosed: boolean; isAltered: boolean; causes: [string, string][] }[];
  changes: [string, string][];
  changesInAll: number | null;
  lapsed: [string, string, string][];
  unbound: [string, string, string][];
};
type HandIn = {
  forms: { id: string; title: string; endings: string[]; rechecks: boolean }[];
  books: Pack[];
  fields: { name: string; label: Both; value: string | null }[];
  submissions: string[];
  comparison: Comparison | null;
};

/** What each screen's request is answered with. */
type Screens = {
  state: State;
  inputs: Inputs;
  claims: Claim[];
  records: Records;
  sheet: Sheet;
  tree: Tree;
  summary: { html: string };
  lots: { html: string };
  plan: Plan[];
  pictures: Pictures;
  check: CheckResults;
  thing: ThingResults;
  working: Working;
  solve: Solution;
  decide: Decide;
  hand_in: HandIn;
  compare: object;
  keep_submission: object;
  reveal: object;
};

// What the page is drawn from: see dom.js.

type Props = Record<string, unknown> & { [handler: `on${string}`]: ((event: any) => unknown) | undefined };
type Drawn = { tag: string; props: Props; children: (Drawn | string)[] };
type Child = Drawn | string | number | boolean | null | undefined | Child[];
type View = () => Child;

interface Window {
  trustedTypes?: { createPolicy(name: string, rules: { createHTML(html: string): string }): { createHTML(html: string): string } };
}
