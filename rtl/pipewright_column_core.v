// Steps one problem at a time, its column split among lanes of SLOTS points. The circuits are outside: each rule
// answers its taps LATENCY clocks later, and the step unit answers `step_issue` STEP_LATENCY clocks later.
//
// Every step sweeps the slots in the same order, so a slot is written long before the next step reads it, and the
// pipeline is drained only between problems. Lanes too short for that wait between steps.
module pipewright_column_core #(
    parameter POINTS       = 3,
    parameter STEPS        = 1,
    parameter LANES        = 1,
    parameter SLOTS        = 3,  // at least 2, 2 REACH and POINTS / LANES
    parameter REACH        = 1,
    parameter LATENCY      = 1,
    parameter STEP_LATENCY = 0,
    parameter WIDTH        = 1,
    parameter TABLE_WIDTH  = 1,
    parameter SCALAR_WIDTH = 1,
    parameter STEP_WIDTH   = 1,
    parameter COUNT_WIDTH  = 1,
    parameter HAS_TABLE    = 0,
    parameter HAS_LOW      = 0,  // without a rule, an edge point keeps its value
    parameter HAS_HIGH     = 0,
    parameter MEMORY       = 1
) (
    input  wire                               clk,
    input  wire                               rst,
    // From and to pipewright_column_port
    input  wire                               load,
    input  wire                               load_last,
    input  wire                               load_bank,
    input  wire [        $clog2(LANES+1)-1:0] load_lane,
    input  wire [          $clog2(SLOTS)-1:0] load_slot,
    input  wire [                  WIDTH-1:0] load_word,
    input  wire [            TABLE_WIDTH-1:0] load_entry,
    input  wire [           SCALAR_WIDTH-1:0] load_scalars,
    output wire [                        1:0] finishes,
    input  wire                               unload,
    input  wire                               unload_bank,
    input  wire [        $clog2(LANES+1)-1:0] unload_lane,
    input  wire [          $clog2(SLOTS)-1:0] unload_slot,
    output reg  [                  WIDTH-1:0] unloaded,      // four clocks later; zero without `unload`
    // To and from the circuits
    output reg  [           SCALAR_WIDTH-1:0] scalars,       // steady for a whole problem
    output wire                               step_issue,
    output reg  [            COUNT_WIDTH-1:0] step_count,
    input  wire [             STEP_WIDTH-1:0] step_result,
    output reg  [             STEP_WIDTH-1:0] step_held,     // changes with a step's first taps
    output reg  [LANES*(2*REACH+1)*WIDTH-1:0] taps,
    output reg  [      LANES*TABLE_WIDTH-1:0] entries,
    input  wire [            LANES*WIDTH-1:0] results,
    output wire [      (2*REACH+1)*WIDTH-1:0] low_taps,
    input  wire [                  WIDTH-1:0] low_result,
    output wire [      (2*REACH+1)*WIDTH-1:0] high_taps,
    input  wire [                  WIDTH-1:0] high_result
);
  localparam SLOT_BITS = $clog2(SLOTS), LANE_BITS = $clog2(LANES + 1);
  localparam TAP_BITS = (2 * REACH + 1) * WIDTH, WINDOW_BITS = (4 * REACH + 1) * WIDTH;
  localparam HIGH_LANE = (POINTS - 1) / SLOTS, HIGH_POINT = (POINTS - 1) % SLOTS;
  localparam HIGH_SLOT = 2 * HIGH_POINT < SLOTS ? 2 * HIGH_POINT : 2 * (SLOTS - HIGH_POINT) - 1;

  // From a slot's read address to the first clock on which its new value can be read.
  localparam LOOP = 2 * REACH + LATENCY + 4;
  // From a tick to the clock before the step's first taps. The sweeps wait for a slow step unit.
  localparam TO_TAPS = STEP_LATENCY > 2 * REACH + 4 ? STEP_LATENCY : 2 * REACH + 4;
  localparam LEAD = TO_TAPS - 2 * REACH - 4;

  wire start, tick, reading, centring, writing, read_starting, centre_starting, write_starting, step_arrives;
  wire [1:0] stepping;
  wire [1:0] loading = {load && load_bank, load && !load_bank};
  wire [SLOT_BITS-1:0] read_slot, centre_slot, write_slot;

  pipewright_column_steps #(.STEPS(STEPS), .PERIOD(SLOTS > LOOP ? SLOTS : LOOP), .DRAIN(LEAD + SLOTS + LOOP)) steps (
      .clk(clk), .rst(rst), .filled(loading & {2{load_last}}), .start(start), .tick(tick), .stepping(stepping),
      .finishes(finishes));

  // Each sweep is a clock ahead of the registers that it drives.
  pipewright_column_sweep #(.SLOTS(SLOTS), .DELAY(LEAD)) read_sweep (
      .clk(clk), .rst(rst), .start(tick), .starting(read_starting), .active(reading), .slot(read_slot));
  pipewright_column_sweep #(.SLOTS(SLOTS), .DELAY(2 * REACH + 2)) centre_sweep (
      .clk(clk), .rst(rst), .start(read_starting), .starting(centre_starting), .active(centring), .slot(centre_slot));
  pipewright_column_sweep #(.SLOTS(SLOTS), .DELAY(LATENCY + 1)) write_sweep (
      .clk(clk), .rst(rst), .start(centre_starting), .starting(write_starting), .active(writing), .slot(write_slot));

  pipewright_delay #(.DEPTH(TO_TAPS - STEP_LATENCY)) issue_delay (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word(tick), .out_word(step_issue));
  pipewright_delay #(.DEPTH(2)) arrival_delay (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word(centre_starting), .out_word(step_arrives));

  reg [SCALAR_WIDTH-1:0] next_scalars;
  reg [WIDTH-1:0] word;
  reg [TABLE_WIDTH-1:0] entry;
  reg [2*SLOT_BITS-1:0] read_addresses, write_addresses;
  reg [SLOT_BITS:0] load_address, entry_address;
  reg [LANE_BITS-1:0] asked_lane;
  reg [1:0] asked_bank, present, high_present;
  reg asked, low_arrives, high_arrives;
  reg [(HIGH_LANE+1)*WIDTH-1:0] lane_words;
  wire [WIDTH-1:0] lane_word;
  wire at_low = write_slot == 0, at_high = write_slot == HIGH_SLOT[SLOT_BITS-1:0];
  wire [31:0] inward = {{(32 - SLOT_BITS) {1'b0}}, read_slot} >> 1;
  wire unused = &{1'b0, present, centring, write_starting, results};

  always @(posedge clk) begin
    if (load) {word, entry} <= {load_word, load_entry};
    if (load && load_last) next_scalars <= load_scalars;
    if (start) scalars <= next_scalars;
    if (start) step_count <= 0;
    else if (step_issue) step_count <= step_count + 1'b1;
    if (step_arrives) step_held <= step_result;

    read_addresses <= {stepping[1] ? read_slot : unload_slot, stepping[0] ? read_slot : unload_slot};
    write_addresses <= {stepping[1] ? write_slot : load_slot, stepping[0] ? write_slot : load_slot};
    load_address <= {load_slot, load_bank};
    entry_address <= {centre_slot, stepping[1]};
    {low_arrives, high_arrives} <= {at_low, at_high};
    // Slots past the grid's end read as zero. So do the clocks between sweeps, which keeps idle circuits still.
    present <= {present[0], reading};
    high_present <= {high_present[0], reading && (read_slot[0] ? SLOTS - 1 - inward : inward) <= HIGH_POINT};

    {asked, asked_lane, asked_bank} <= {unload, unload_lane, asked_bank[0], unload_bank};
    unloaded <= lane_word;
  end

  pipewright_column_merge #(.WIDTH(WIDTH), .WORDS(HIGH_LANE + 1)) merge (.words(lane_words), .merged(lane_word));

  // Lane n has window n + 1, between two of zeros.
  wire [WINDOW_BITS-1:0] windows[0:HIGH_LANE+2];
  assign windows[0] = 0;
  assign windows[HIGH_LANE+2] = 0;
  assign low_taps = taps[0+:TAP_BITS];
  assign high_taps = taps[HIGH_LANE*TAP_BITS+:TAP_BITS];

  genvar n;
  generate
    for (n = 0; n <= HIGH_LANE; n = n + 1) begin : lanes
      localparam [LANE_BITS-1:0] LANE = n;
      localparam IS_LOW = n == 0, IS_HIGH = n == HIGH_LANE;

      reg unloading;
      wire [TAP_BITS-1:0] lane_taps;
      wire [TABLE_WIDTH-1:0] lane_entry;
      wire [WIDTH-1:0] lane_unloaded;
      wire keeps = IS_LOW && HAS_LOW == 0 && at_low || IS_HIGH && HAS_HIGH == 0 && at_high;
      wire [WIDTH-1:0] result =
          IS_LOW && HAS_LOW != 0 && low_arrives ? low_result :
          IS_HIGH && HAS_HIGH != 0 && high_arrives ? high_result : results[n*WIDTH+:WIDTH];

      always @(posedge clk) unloading <= asked && asked_lane == LANE;

      // Icarus is many times slower where a wide bus is a wire with many drivers.
      always @* taps[n*TAP_BITS+:TAP_BITS] = lane_taps;
      always @* entries[n*TABLE_WIDTH+:TABLE_WIDTH] = lane_entry;
      always @* lane_words[n*WIDTH+:WIDTH] = lane_unloaded;

      pipewright_column_lane #(
          .WIDTH(WIDTH), .TABLE_WIDTH(TABLE_WIDTH), .HAS_TABLE(HAS_TABLE), .SLOTS(SLOTS), .REACH(REACH), .MEMORY(MEMORY)
      ) lane (
          .clk(clk), .stepping(stepping), .read_addresses(read_addresses), .write_addresses(write_addresses),
          .will_load(load_lane == LANE ? loading : 2'b00), .load_address(load_address), .load_word(word),
          .load_entry(entry), .unloading(unloading), .unload_bank(asked_bank[1]), .unloaded(lane_unloaded),
          .present(IS_HIGH ? high_present[1] : present[1]), .centre_slot(centre_slot),
          .entry_address(entry_address), .window(windows[n+1]), .window_below(windows[n]), .window_above(windows[n+2]),
          .taps(lane_taps), .entry(lane_entry), .will_write(writing && !keeps), .result(result));
    end

    for (n = HIGH_LANE + 1; n < LANES; n = n + 1) begin : empty_lanes
      wire [TAP_BITS+TABLE_WIDTH-1:0] nothing = 0;
      always @* {taps[n*TAP_BITS+:TAP_BITS], entries[n*TABLE_WIDTH+:TABLE_WIDTH]} = nothing;
    end
  endgenerate
endmodule
