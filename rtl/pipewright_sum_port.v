// Deals problems to the cores in turn, and queues their results. Nothing on the chain can stall, so a problem goes only
// to a core that must have a place for it, and the queue keeps places for all that may be on the way.
module pipewright_sum_port #(
    parameter CORES        = 1,
    parameter STATIONS     = 1,
    parameter PLACES       = 1,  // problems that a core can hold
    parameter BEATS        = 1,  // of a problem
    parameter BEAT_BITS    = 1,
    parameter IN_WIDTH     = 1,
    parameter OUT_WIDTH    = 1,
    parameter DRAIN_CLOCKS = 1,  // that empty a core
    parameter MEMORY       = 1   // as in pipewright_store
) (
    input  wire                                          clk,
    input  wire                                          rst,
    input  wire                                          in_valid,
    output wire                                          in_ready,
    input  wire [                          IN_WIDTH-1:0] in_beat,
    output reg                                           out_valid,
    input  wire                                          out_ready,
    output wire [                         OUT_WIDTH-1:0] out_beat,
    output reg  [IN_WIDTH+BEAT_BITS+$clog2(CORES+1)+3:0] down,       // clear, room, valid, core, last, index, beat
    input  wire [                           OUT_WIDTH:0] up          // valid, result
);
  localparam ON_THE_WAY = 2 * STATIONS + 4, QUEUE_BITS = $clog2(ON_THE_WAY + 4);
  localparam [31:0] LAST_CORE = CORES - 1, LAST_BEAT = BEATS - 1, CREDITS = PLACES * CORES;
  localparam [31:0] CLEAR_CLOCKS = DRAIN_CLOCKS + ON_THE_WAY, FULL = (1 << QUEUE_BITS) - ON_THE_WAY;
  localparam CORE_BITS = $clog2(CORES + 1), CREDIT_BITS = $clog2(CREDITS + 1), CLEAR_BITS = $clog2(CLEAR_CLOCKS + 1);

  reg clear;
  reg [CLEAR_BITS-1:0] clear_left;
  reg [CREDIT_BITS-1:0] credits;
  reg [CORE_BITS-1:0] core;
  reg [BEAT_BITS-1:0] index;
  reg [QUEUE_BITS-1:0] head, tail;
  wire takes = in_valid && in_ready, last = index == LAST_BEAT[BEAT_BITS-1:0], arrives = up[OUT_WIDTH];
  wire [QUEUE_BITS-1:0] next_head = out_valid && out_ready ? head + 1'b1 : head, queued = tail - head;

  assign in_ready = !clear && credits != 0;

  always @(posedge clk) begin
    clear <= rst || clear && clear_left != 0;
    if (rst) clear_left <= CLEAR_CLOCKS[CLEAR_BITS-1:0];
    else if (clear) clear_left <= clear_left - 1'b1;
    down <= {clear, queued < FULL[QUEUE_BITS-1:0], takes, core, last, index, in_beat};
    out_valid <= !rst && !clear && tail != next_head;
    if (clear) begin
      credits <= CREDITS[CREDIT_BITS-1:0];
      {core, index, head, tail} <= 0;
    end else begin
      if (arrives != (takes && last)) credits <= arrives ? credits + 1'b1 : credits - 1'b1;
      if (takes) index <= last ? {BEAT_BITS{1'b0}} : index + 1'b1;
      if (takes && last) core <= core == LAST_CORE[CORE_BITS-1:0] ? {CORE_BITS{1'b0}} : core + 1'b1;
      if (arrives) tail <= tail + 1'b1;
      head <= next_head;
    end
  end

  pipewright_store #(.WIDTH(OUT_WIDTH), .DEPTH(1 << QUEUE_BITS), .MEMORY(MEMORY)) queue (
      .clk(clk), .write(arrives), .write_address(tail), .write_word(up[OUT_WIDTH-1:0]), .read_address(next_head),
      .read_word(out_beat)
  );
endmodule
