// Takes in the pool, and plays it to all the cores once for each path: it times phases 1 and 2.
//
// The pool comes as columns: losses, curves, own weights, each lane of loadings, and each comparator's thresholds.
// It outlasts a reset. A beat with `in_start` then begins a run.
// A path draws its factors, and then gives each asset SLOT clocks. `@n` marks a signal n clocks behind those counts.
module pipewright_copula_distributor #(
    parameter WORD_BITS = 24, LOSS_BITS = 8, WEIGHT_BITS = 18, LEVEL_BITS = 24,
    parameter ASSETS = 2, CURVES = 1,
    parameter FACTOR_LANES = 1, FACTOR_ROWS = 1, COMPARATORS = 1, STEP_ROWS = 1,
    parameter SLOT = 1,  // clocks of an asset
    parameter PERIOD = 4,  // clocks of a path
    parameter TURNS = 1,  // paths of a core
    parameter RING_SLOTS = 1,  // from an asset to the next that adds to the same partial sum
    parameter BANKS = 1,  // partial sums of a step
    parameter MIX_LATENCY = 1, COMPARE_LATENCY = 1, ADD_LATENCY = 1,
    parameter ASSET_MEMORY = 1, LOADING_MEMORY = 1, THRESHOLD_MEMORY = 1
) (
    input  wire                 clk,
    input  wire                 rst,
    input  wire                 in_valid,
    output wire                 in_ready,
    input  wire                 in_start,
    input  wire [WORD_BITS-1:0] in_word,
    input  wire                 warm,       // every generator has started
    input  wire                 collected,  // the last result has left

    output reg                                 draw,           // @1
    output reg  [            FACTOR_LANES-1:0] factor_write,   // @1
    output reg  [                        31:0] factor_row,     // @1
    output reg                                 mix_first,      // @2
    output reg  [             WEIGHT_BITS-1:0] own_weight,     // @2
    output reg  [FACTOR_LANES*WEIGHT_BITS-1:0] loadings,       // @2
    output wire                                mixed,          // the asset's level leaves the mixer
    output reg  [  COMPARATORS*LEVEL_BITS-1:0] thresholds,     // @COMPARE_AT
    output reg  [               LOSS_BITS-1:0] loss,           // @ADD_AT
    output reg                                 partial_keep,   // @ADD_AT
    output reg                                 partial_write,  // @WRITE_AT
    output reg  [                        31:0] partial_at,     // @WRITE_AT; the lowest bit is the half of the buffer
    output reg                                 path_done       // @WRITE_AT
);
  localparam COMPARE_AT = 2 + MIX_LATENCY + FACTOR_ROWS, ADD_AT = COMPARE_AT + COMPARE_LATENCY;
  localparam WRITE_AT = ADD_AT + ADD_LATENCY;
  localparam FIRST_LOADING = 3, FIRST_THRESHOLD = FIRST_LOADING + FACTOR_LANES, COLUMNS = FIRST_THRESHOLD + COMPARATORS;
  localparam LOADING_ROWS = ASSETS * FACTOR_ROWS, THRESHOLD_ROWS = CURVES * STEP_ROWS;
  localparam CURVE_BITS = $clog2(THRESHOLD_ROWS + 1), ROW_BITS = $clog2(LOADING_ROWS + THRESHOLD_ROWS);
  localparam ASSET_BITS = $clog2(ASSETS + 1), BEAT_BITS = $clog2(SLOT + 1);

  // Loading. `column` has one bit set.
  reg [COLUMNS-1:0] column;
  reg [ROW_BITS-1:0] row_count;
  reg busy, waiting;
  wire [31:0] row = {{(32 - ROW_BITS) {1'b0}}, row_count};
  wire [31:0] last_row = |column[FIRST_LOADING-1:0] ? ASSETS - 1
      : |column[FIRST_THRESHOLD-1:FIRST_LOADING] ? LOADING_ROWS - 1 : THRESHOLD_ROWS - 1;
  wire takes = in_valid && in_ready && !rst, stores = takes && !in_start, starts = takes && in_start;
  wire [COLUMNS-1:0] writes = stores ? column : 0;
  wire begins = waiting && warm;
  assign in_ready = !busy;

  always @(posedge clk) begin
    busy <= !rst && (starts || busy && !collected);
    waiting <= !rst && (starts || waiting && !warm);
    if (rst || starts) column <= 1;
    else if (stores && row == last_row) column <= column << 1;
    if (rst || starts || stores && row == last_row) row_count <= 0;
    else if (stores) row_count <= row_count + 1'b1;
  end

  wire running, drawing, pricing, run_ends, drawn, path_ends;
  wire [31:0] tick, turn, lane, drawn_row, beat, asset;
  pipewright_copula_walk #(.INNER(PERIOD), .OUTER(TURNS)) paths (
      .clk(clk), .rst(rst), .start(begins), .active(running), .inner(tick), .outer(turn), .last(run_ends));
  pipewright_copula_walk #(.INNER(FACTOR_LANES), .OUTER(FACTOR_ROWS)) factors (
      .clk(clk), .rst(rst), .start(running && tick == 0), .active(drawing), .inner(lane), .outer(drawn_row), .last(drawn));
  pipewright_copula_walk #(.INNER(SLOT), .OUTER(ASSETS)) assets (
      .clk(clk), .rst(rst), .start(drawn), .active(pricing), .inner(beat), .outer(asset), .last(path_ends));

  // Phase 1.
  localparam [FACTOR_LANES-1:0] FIRST_LANE = 1;
  reg [ROW_BITS-1:0] loading_row;
  reg starts_asset;
  wire [WEIGHT_BITS-1:0] read_weight;
  wire [FACTOR_LANES*WEIGHT_BITS-1:0] read_loadings;
  always @(posedge clk) begin
    if (!pricing) loading_row <= 0;
    else if (beat < FACTOR_ROWS) loading_row <= loading_row + 1'b1;
    draw <= !rst && (drawing || pricing && beat == 0);
    factor_write <= drawing ? FIRST_LANE << lane : 0;
    factor_row <= drawing ? drawn_row : beat;
    starts_asset <= beat == 0;
    {mix_first, own_weight, loadings} <= {starts_asset, read_weight, read_loadings};
  end
  pipewright_copula_memory #(.WIDTH(WEIGHT_BITS), .DEPTH(ASSETS), .MEMORY(ASSET_MEMORY)) own_weights (
      .clk(clk), .write(writes[2]), .write_address(row), .write_word(in_word[WEIGHT_BITS-1:0]),
      .read_address(asset), .read_word(read_weight));
  pipewright_delay #(.DEPTH(2 + MIX_LATENCY)) mixing (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(beat == FACTOR_ROWS - 1), .out_word(mixed));

  // Phase 2. The counts are delayed, which is cheaper than delaying what they look up.
  wire [ASSET_BITS-1:0] curve_asset, loss_asset, sum_asset;
  wire [BEAT_BITS-1:0] step_row, sum_beat;
  wire [CURVE_BITS-1:0] curve_row;
  wire [COMPARATORS*LEVEL_BITS-1:0] read_thresholds;
  wire [LOSS_BITS-1:0] read_loss;
  wire keeps, summing, sum_ends;
  pipewright_delay #(.WIDTH(ASSET_BITS), .DEPTH(COMPARE_AT - 4)) to_curves (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(asset[ASSET_BITS-1:0]), .out_word(curve_asset));
  pipewright_delay #(.WIDTH(BEAT_BITS), .DEPTH(COMPARE_AT - 3)) to_thresholds (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(beat[BEAT_BITS-1:0]), .out_word(step_row));
  pipewright_delay #(.WIDTH(ASSET_BITS), .DEPTH(COMPARE_LATENCY + 2)) to_losses (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(curve_asset), .out_word(loss_asset));
  pipewright_delay #(.DEPTH(ADD_AT - 1)) to_adders (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(asset >= RING_SLOTS), .out_word(keeps));
  pipewright_delay #(.WIDTH(ASSET_BITS), .DEPTH(ADD_LATENCY + 1)) asset_to_buffer (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(loss_asset), .out_word(sum_asset));
  pipewright_delay #(.WIDTH(BEAT_BITS), .DEPTH(COMPARE_LATENCY + ADD_LATENCY + 2)) beat_to_buffer (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(step_row), .out_word(sum_beat));
  pipewright_delay #(.WIDTH(2), .DEPTH(WRITE_AT - 1)) to_buffer (
      .clk(clk), .rst(rst), .enable(1'b1), .out_word({summing, sum_ends}),
      .in_word({pricing && beat < STEP_ROWS && asset + BANKS + 1 > ASSETS, path_ends}));

  localparam [31:0] PARTIAL_MASK = (1 << $clog2(BANKS) + $clog2(STEP_ROWS) + 1) - 1;
  reg [31:0] threshold_row;
  reg half;
  wire [31:0] bank = {{(32 - ASSET_BITS) {1'b0}}, sum_asset} - (ASSETS - BANKS);
  wire [31:0] partial_row = bank << $clog2(STEP_ROWS) | {{(32 - BEAT_BITS) {1'b0}}, sum_beat};
  always @(posedge clk) begin
    threshold_row <= {{(32 - CURVE_BITS) {1'b0}}, curve_row} + {{(32 - BEAT_BITS) {1'b0}}, step_row};
    {thresholds, loss, partial_keep} <= {read_thresholds, read_loss, keeps};
    {partial_write, path_done} <= rst ? 2'b00 : {summing, sum_ends};
    half <= !rst && half != sum_ends;
    partial_at <= {partial_row[30:0], half} & PARTIAL_MASK;
  end
  pipewright_copula_memory #(.WIDTH(LOSS_BITS), .DEPTH(ASSETS), .MEMORY(ASSET_MEMORY)) losses (
      .clk(clk), .write(writes[0]), .write_address(row), .write_word(in_word[LOSS_BITS-1:0]),
      .read_address({{(32 - ASSET_BITS) {1'b0}}, loss_asset}), .read_word(read_loss));
  pipewright_copula_memory #(.WIDTH(CURVE_BITS), .DEPTH(ASSETS), .MEMORY(ASSET_MEMORY)) curves (
      .clk(clk), .write(writes[1]), .write_address(row), .write_word(in_word[CURVE_BITS-1:0]),
      .read_address({{(32 - ASSET_BITS) {1'b0}}, curve_asset}), .read_word(curve_row));

  genvar at;
  generate
    for (at = 0; at < FACTOR_LANES; at = at + 1) begin : factor_lanes
      pipewright_copula_memory #(.WIDTH(WEIGHT_BITS), .DEPTH(LOADING_ROWS), .MEMORY(LOADING_MEMORY)) weights (
          .clk(clk), .write(writes[FIRST_LOADING+at]), .write_address(row), .write_word(in_word[WEIGHT_BITS-1:0]),
          .read_address({{(32 - ROW_BITS) {1'b0}}, loading_row}), .read_word(read_loadings[at*WEIGHT_BITS+:WEIGHT_BITS]));
    end
    for (at = 0; at < COMPARATORS; at = at + 1) begin : comparators
      pipewright_copula_memory #(.WIDTH(LEVEL_BITS), .DEPTH(THRESHOLD_ROWS), .MEMORY(THRESHOLD_MEMORY)) levels (
          .clk(clk), .write(writes[FIRST_THRESHOLD+at]), .write_address(row), .write_word(in_word[LEVEL_BITS-1:0]),
          .read_address(threshold_row), .read_word(read_thresholds[at*LEVEL_BITS+:LEVEL_BITS]));
    end
  endgenerate

  wire unused = &{1'b0, in_word, turn, run_ends, partial_row[31]};
endmodule
