// One link of the chain between the port and the cores: a register each way, shared by a few cores.
// A turn passes from core to core, and only its holder gives a result, so results keep their order and never meet.
module pipewright_sum_station #(
    parameter CORES      = 1,
    parameter FIRST      = 0,  // the index of its first core
    parameter MEMBERS    = 1,
    parameter LOAD_WIDTH = 1,
    parameter OUT_WIDTH  = 1
) (
    input  wire                                  clk,
    input  wire [LOAD_WIDTH+$clog2(CORES+1)+2:0] down_in,   // clear, room, valid, core, word
    output reg  [LOAD_WIDTH+$clog2(CORES+1)+2:0] down_out,
    input  wire [                 OUT_WIDTH+1:0] up_in,     // the turn on its way back to core 0, valid, result
    output reg  [                 OUT_WIDTH+1:0] up_out,
    input  wire                                  turn_in,
    output wire                                  turn_out,
    output wire                                  clear,
    output wire [                   MEMBERS-1:0] load,
    output wire [                LOAD_WIDTH-1:0] load_word,
    input  wire [                   MEMBERS-1:0] done,
    input  wire [         MEMBERS*OUT_WIDTH-1:0] results,
    output wire [                   MEMBERS-1:0] taken
);
  localparam CORE_BITS = $clog2(CORES + 1);
  localparam [MEMBERS-1:0] FIRST_TURN = FIRST == 0 ? 1 : 0;

  reg [MEMBERS-1:0] turn;
  reg [OUT_WIDTH-1:0] merged;
  wire [CORE_BITS-1:0] core;
  wire [MEMBERS:0] passed = {taken, turn_in};
  wire room, valid;

  assign {clear, room, valid, core, load_word} = down_out;
  assign taken = turn & done & {MEMBERS{room}};
  assign turn_out = passed[MEMBERS];

  genvar member;
  generate
    for (member = 0; member < MEMBERS; member = member + 1) begin : members
      localparam [31:0] INDEX = FIRST + member;
      assign load[member] = valid && core == INDEX[CORE_BITS-1:0];
    end
  endgenerate

  integer giver;
  always @* begin
    merged = up_in[OUT_WIDTH-1:0];
    for (giver = 0; giver < MEMBERS; giver = giver + 1)
      merged = merged | results[giver*OUT_WIDTH+:OUT_WIDTH] & {OUT_WIDTH{turn[giver]}};
  end

  always @(posedge clk) begin
    down_out <= down_in;
    up_out <= {FIRST + MEMBERS == CORES ? turn_out : up_in[OUT_WIDTH+1], up_in[OUT_WIDTH] || |taken, merged};
    turn <= clear ? FIRST_TURN : turn & ~taken | passed[MEMBERS-1:0];
  end
endmodule
