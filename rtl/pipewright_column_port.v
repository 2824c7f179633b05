// Deals problems to the cores and gathers their last columns in the same order, a point a clock each way.
module pipewright_column_port #(
    parameter POINTS   = 3,
    parameter CORES    = 1,
    parameter LANES    = 1,
    parameter SLOTS    = 3,
    parameter IN_WIDTH = 1,
    parameter WIDTH    = 1,
    parameter MEMORY   = 1
) (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       in_valid,
    output reg                        in_ready,
    input  wire [       IN_WIDTH-1:0] in_beat,
    output wire                       out_valid,
    input  wire                       out_ready,
    output wire [          WIDTH-1:0] out_word,
    // To and from each pipewright_column_core
    output reg  [          CORES-1:0] load,
    output reg                        load_last,
    output reg                        load_bank,
    output reg  [$clog2(LANES+1)-1:0] load_lane,
    output reg  [  $clog2(SLOTS)-1:0] load_slot,
    output reg  [       IN_WIDTH-1:0] load_beat,
    input  wire [          CORES-1:0] finishes_0,  // of bank 0
    input  wire [          CORES-1:0] finishes_1,
    output wire [          CORES-1:0] unload,
    output wire                       unload_bank,
    output wire [$clog2(LANES+1)-1:0] unload_lane,
    output wire [  $clog2(SLOTS)-1:0] unload_slot,
    input  wire [    CORES*WIDTH-1:0] unloaded
);
  localparam BANKS = 2 * CORES, BANK_BITS = $clog2(BANKS + 1);

  // ---- Loading: banks are filled and emptied in one order, so the next is free unless all are taken ----
  wire [1:0] in_lap, out_lap;
  wire [CORES-1:0] in_core;
  wire [$clog2(LANES+1)-1:0] in_lane;
  wire [$clog2(SLOTS)-1:0] in_slot;
  wire in_last, out_last, ask;
  wire take = in_valid && in_ready;
  wire fills = take && in_last, empties = ask && out_last;
  wire unused = &{1'b0, in_lap[1]};
  reg [BANK_BITS-1:0] free_banks;

  pipewright_column_walk #(.POINTS(POINTS), .CORES(CORES), .LANES(LANES), .SLOTS(SLOTS)) in_walk (
      .clk(clk), .rst(rst), .advance(take), .lap(in_lap), .core(in_core), .lane(in_lane), .slot(in_slot),
      .last(in_last));

  always @(posedge clk) begin
    {load_last, load_bank, load_lane, load_slot, load_beat} <= {in_last, in_lap[0], in_lane, in_slot, in_beat};
    load <= take && !rst ? in_core : 0;
    in_ready <= !rst && (empties || free_banks != 0 && !(fills && free_banks == 1));
    if (rst) free_banks <= BANKS[BANK_BITS-1:0];
    else if (fills != empties) free_banks <= fills ? free_banks - 1'b1 : free_banks + 1'b1;
  end

  // ---- Unloading: a point is asked for only when the queue has a place for it ----
  reg finished;
  reg [4:0] under_way;
  reg [3:0] reserved, tail, readable, head;
  reg [WIDTH-1:0] gathered;
  wire [WIDTH-1:0] core_word;
  wire [CORES-1:0] finishes = (unload_bank ? finishes_1 : finishes_0) ^ {CORES{out_lap[1]}};
  wire [3:0] next_head = out_valid && out_ready ? head + 1'b1 : head;

  assign unload_bank = out_lap[0];
  assign ask = finished && reserved != (head ^ 4'b1000);
  assign out_valid = readable != head;

  pipewright_column_walk #(.POINTS(POINTS), .CORES(CORES), .LANES(LANES), .SLOTS(SLOTS)) out_walk (
      .clk(clk), .rst(rst), .advance(ask), .lap(out_lap), .core(unload), .lane(unload_lane), .slot(unload_slot),
      .last(out_last));
  pipewright_column_merge #(.WIDTH(WIDTH), .WORDS(CORES)) merge (.words(unloaded), .merged(core_word));
  pipewright_store #(.WIDTH(WIDTH), .DEPTH(8), .MEMORY(MEMORY)) queue (
      .clk(clk), .write(under_way[4]), .write_address(tail[2:0]), .write_word(gathered),
      .read_address(next_head[2:0]), .read_word(out_word));

  always @(posedge clk) begin
    gathered <= core_word;
    if (rst) {finished, under_way, reserved, tail, readable, head} <= 0;
    else begin
      finished <= (finishes & unload) != 0 && !empties;
      under_way <= {under_way[3:0], ask};
      if (ask) reserved <= reserved + 1'b1;
      if (under_way[4]) tail <= tail + 1'b1;
      {readable, head} <= {tail, next_head};
    end
  end
endmodule
