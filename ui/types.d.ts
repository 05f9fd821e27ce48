// The parts of the JSON report that the page reads (docs/json.md), and of Chart.js that it calls.

type Unit = 'commands' | 'vertices' | 'thread_groups' | 'bytes' | 'gpu_ns';
type Fate = 'saved' | 'missed' | 'needed' | 'wrongly_skipped' | 'unknown';
type Kind = 'guaranteed' | 'hint' | 'all';
type Child = Node | string | null | false;

interface Amounts {
    commands: number;
    vertices: number;
    thread_groups: number;
    bytes: number;
    gpu_ns?: number;
    estimated_ns?: number | null;
}

interface Gains {
    basis: string | null;
    estimated_saved_ns: number | null;
    estimated_net_ns: number | null;
    measured_saved_ns: number | null;
    measured_net_ns: number | null;
    query_cost_ns: number | null;
}

interface Tally {
    work: Record<Kind, Record<Fate, Amounts>>;
    total: Amounts;
    skip_rate: number;
    time: Gains & {
        result: string;
        gpu_ns: number | null;
        query_ns: number | null;
        estimated_commands: number;
        emulation_wait_ns: number;
    };
}

interface TimeRange {
    low: number | null;
    high: number | null;
}

interface FrameFigures extends Gains {
    result: string;
    frames: number;
    frame_gpu_ns: number | null;
    measured_saved_interval_ns: TimeRange | null;
    measured_net_interval_ns: TimeRange | null;
    saved_range_ns: TimeRange;
    net_range_ns: TimeRange;
    saved_share: number | null;
    query_share: number | null;
    net_share: number | null;
}

interface HintCurve {
    model: string;
    points: { distance: number | null; saved: Required<Amounts> }[];
    guaranteed: Required<Amounts>;
}

interface Place {
    function: string | null;
    file: string | null;
    line: number | null;
}

interface Site extends Place {
    stack: Place[];
    wrappers?: Place[];
    caller?: Place;
}

/** A function, or else a marker. */
interface TreeNode extends Partial<Place>, Gains {
    marker?: string;
    total: Amounts;
    saved: Amounts;
    missed: Amounts;
    children: TreeNode[];
}

interface GroupRow extends Tally, Partial<Site> {
    label: string;
    program?: string;
    api?: string;
    command?: string;
    hint?: boolean;
    query?: Site | null;
}

interface FrameRow extends Tally {
    label: string;
    program: string;
    first: number;
    last: number;
    audited: boolean;
}

interface Message extends Site {
    rule: string;
    api: string | null;
    severity: string;
    text: string;
    count: number;
    caller: Place;
    first_frame: number | null;
    distinct_texts: number;
    suppressed: boolean;
    suppressed_by: string | null;
}

interface Advice extends Site {
    kind: string;
    title: string;
    evidence: string;
    suggestion: string;
    at_stake_ns: number | null;
    changes_picture: boolean;
    pattern?: string;
    frames?: number[];
    objects?: SeenObject[];
}

interface SeenObject {
    predicate: string;
    frames: number[];
    samples: number;
    lost_ns: number | null;
}

interface Prospect {
    hidden_share: number;
    hidden_frames: number | null;
    hidden_ns: number;
    query_cost_ns: number | null;
    gain_ns: number | null;
}

interface UnpredicatedRow extends Site, Prospect {
    label: string;
    api: string;
    draws: number;
    gpu_ns: number;
}

interface Audit {
    summary: string;
    scope: string;
    seed: number;
    unpredicated: UnpredicatedRow[];
}

interface HeatMap {
    first_frame: number;
    frames_per_cell: number;
    rows: HeatRow[];
    omitted: number;
}

interface HeatRow {
    label: string;
    program: string;
    api: string;
    hint: boolean;
    advice: string[];
    cells: number[][];
}

interface DetailCall {
    command: string;
    unit: Unit;
    predicate: string;
    hint: boolean;
    site: string;
    marker: string | null;
}

interface DetailRegion {
    value: string | null;
    expected: string | null;
    commands: [call: number, outcome: string, reason: string | null, amount: number | null, gpu_ns: number | null,
        query_ns: number, audit?: DetailAudit][];
}

interface DetailAudit {
    samples: number;
    gpu_ns: number;
    forced: boolean;
    proxy: boolean;
}

/** Sums of the listed commands, with warm-up. `gpu_ns` is without the draws that the audit forced. */
interface DetailSums {
    shown: number;
    skipped: number;
    gpu_ns: number | null;
    forced_ns: number | null;
    query_ns: number | null;
}

/** It holds `shown` of the frame's commands, from `first` on. Each comes before those inside it. */
interface DetailMarker extends DetailSums {
    name: string;
    depth: number;
    first: number;
}

interface FrameDetail extends DetailSums {
    program: string;
    frame: number;
    audited: boolean;
    cut: boolean;
    regions: DetailRegion[];
    markers: DetailMarker[];
}

interface Capture {
    path: string;
    processes: {
        program: string;
        apis: string[];
        predication: string;
        hints: string;
        hint_distance: number | null;
        missing: string | null;
    }[];
}

type TableName = 'callers' | 'sites' | 'predicates' | 'commands' | 'markers';

interface ProfileReport extends Tally, Record<TableName, GroupRow[]> {
    format: 'predscope-report';
    verdict: string;
    estimate_basis: string;
    captures: Capture[];
    platform: string | null;
    programs: { program: string; per_frame: FrameFigures | null }[];
    hint_curve: HintCurve | null;
    errors: number;
    warnings: number;
    messages: Message[];
    rules: Record<string, { explanation: string; cure: string } | undefined>;
    advice: Advice[];
    frames: FrameRow[];
    frames_per_row: number;
    omitted: Record<TableName | 'messages' | 'advice' | 'tree' | 'marker_tree' | 'unpredicated', number>;
    tree: TreeNode[];
    marker_tree: TreeNode[];
    audit: Audit | null;
    missing_lines: string[];
    heat_map: HeatMap;
    sources: Record<string, Record<string, string | undefined> | undefined>;
    frame_details: {
        calls: DetailCall[];
        frames: FrameDetail[];
        log_commands: string[];
    };
}

interface Change {
    saved_change: Amounts;
    per_frame: { saved_change: Amounts; measured_saved_ns: number | null; before: FrameSide; after: FrameSide };
}

interface FrameSide {
    saved: Amounts;
    gpu_ns: number | null;
}

interface DiffRow extends Change, Site {
    label: string;
    before: Tally | null;
    after: Tally | null;
}

interface DiffReport extends Change {
    format: 'predscope-diff';
    verdict: string;
    regressed: boolean;
    differences: { kind: string; text: string }[];
    callers: DiffRow[];
    omitted_callers: number;
    before: Tally & { captures: Capture[]; platform: string | null };
    after: ProfileReport;
}

interface Column<Row> {
    key: string;
    title: string;
    value: (row: Row) => number | string | null;
    show: (row: Row) => Child | Child[];
    isText?: boolean;
}

declare class Chart {
    constructor(canvas: HTMLCanvasElement, config: object);
    destroy(): void;
}
