// Times phases 3 to 5 of a path for all the cores, while the next path is in phases 1 and 2.
//
// It passes over the steps again and again. Each of the first BANKS passes adds a partial sum to the step's loss. From
// the last of those on, each pass gives every tranche unit one tranche. `@n` marks a signal n clocks behind the counts.
module pipewright_copula_drain #(
    parameter LOSS_BITS = 8, STEPS = 1, STEP_ROWS = 1, BANKS = 1,
    parameter PASS = 1,  // clocks
    parameter UNITS = 1, ROUNDS = 1,  // tranche units, and the tranches of each
    parameter TURNS = 1,  // paths of a core
    parameter MERGE_LATENCY = 0, PAYOFF_LATENCY = 1, TOTAL_LATENCY = 1,
    parameter [ROUNDS*UNITS*2*LOSS_BITS-1:0] TRANCHES = 0  // by round, then by unit: {size, attachment}
) (
    input wire        clk,
    input wire        rst,
    input wire        path_done,
    input wire        path_half,
    input wire [31:0] collected_cell,

    output reg  [                 31:0] merge_at,      // @1
    output wire [                  2:0] merge_lane,    // @2
    output wire                         merge_keep,    // @3
    output wire                         merge_take,    // @3
    output reg  [UNITS*2*LOSS_BITS-1:0] tranches,      // @PAYOFF_AT
    output reg  [                 31:0] total_from,    // @TOTAL_AT - 1
    output wire                         total_keep,    // @TOTAL_AT
    output wire                         is_last_turn,  // @TOTAL_AT
    output wire                         total_write,   // @WRITE_AT
    output wire [                 31:0] total_at,      // @WRITE_AT
    output wire                         finished       // @WRITE_AT
);
  localparam PAYOFF_AT = 3 + MERGE_LATENCY, TOTAL_AT = PAYOFF_AT + PAYOFF_LATENCY, WRITE_AT = TOTAL_AT + TOTAL_LATENCY;
  localparam CELL_BITS = $clog2(ROUNDS * STEPS + 1), ROUND_BITS = $clog2(ROUNDS + 1), TURN_BITS = $clog2(TURNS + 1);
  localparam TERM_BITS = UNITS * 2 * LOSS_BITS;

  wire active, ends;
  wire [31:0] step, pass;
  pipewright_copula_walk #(.INNER(PASS), .OUTER(BANKS + ROUNDS - 1)) passes (
      .clk(clk), .rst(rst), .start(path_done), .active(active), .inner(step), .outer(pass), .last(ends));

  reg half;
  reg [CELL_BITS-1:0] next_cell;
  reg [TURN_BITS-1:0] turn;
  wire pays = active && step < STEPS && pass + 2 > BANKS;
  wire is_last = {{(32 - TURN_BITS) {1'b0}}, turn} == TURNS - 1;
  wire [31:0] row = (BANKS > 1 ? pass << $clog2(STEP_ROWS) : 0) | step >> 3, round = pass - (BANKS - 1);
  wire [ROUND_BITS-1:0] due_round;
  wire [CELL_BITS-1:0] read_cell, written_cell;
  wire reads;
  integer each;

  always @(posedge clk) begin
    if (path_done) half <= path_half;
    if (path_done) next_cell <= 0;
    else if (pays) next_cell <= next_cell + 1'b1;
    if (rst || ends && is_last) turn <= 0;
    else if (ends) turn <= turn + 1'b1;
    merge_at <= {row[30:0], half};
    tranches <= TRANCHES[0+:TERM_BITS];
    for (each = 1; each < ROUNDS; each = each + 1)
      if (due_round == each[ROUND_BITS-1:0]) tranches <= TRANCHES[each*TERM_BITS+:TERM_BITS];
    total_from <= reads ? {{(32 - CELL_BITS) {1'b0}}, read_cell} : collected_cell;
  end

  pipewright_delay #(.WIDTH(3), .DEPTH(2)) to_lanes (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(step[2:0]), .out_word(merge_lane));
  pipewright_delay #(.WIDTH(2), .DEPTH(3)) to_merger (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word({pass != 0, pass < BANKS}), .out_word({merge_keep, merge_take}));
  pipewright_delay #(.WIDTH(ROUND_BITS), .DEPTH(PAYOFF_AT - 1)) to_tranches (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(round[ROUND_BITS-1:0]), .out_word(due_round));
  pipewright_delay #(.WIDTH(CELL_BITS + 1), .DEPTH(TOTAL_AT - 2)) to_read (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word({pays, next_cell}), .out_word({reads, read_cell}));
  pipewright_delay #(.WIDTH(2), .DEPTH(TOTAL_AT)) to_totals (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word({turn != 0, is_last}), .out_word({total_keep, is_last_turn}));
  pipewright_delay #(.WIDTH(CELL_BITS), .DEPTH(TOTAL_LATENCY + 2)) cell_to_write (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(read_cell), .out_word(written_cell));
  pipewright_delay #(.WIDTH(2), .DEPTH(WRITE_AT)) to_write (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({pays, ends && is_last}), .out_word({total_write, finished}));

  assign total_at = {{(32 - CELL_BITS) {1'b0}}, written_cell};
  wire unused = &{1'b0, row[31], round};
endmodule
