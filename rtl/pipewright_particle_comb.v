// Systematic resampling, exact in integers: walks the ranks of parents and of children together while `running` is high.
//
// With N particles whose weights sum to W, child k comes from the first at which N times the running sum exceeds
// tooth + k W. `lead` is that excess, less 1, for the last parent of the rank in hand and the last child of the next
// rank to give; `trail` is the same for the child after. So parents give their last children on the clock that replaces
// them, and only a rank of parents that completes no rank of children costs a clock.
module pipewright_particle_comb #(
    parameter LOAD_BITS  = 1,
    parameter SHARE_BITS = 2,
    parameter QUEUE_BITS = 2
) (
    input  wire                            clk,
    input  wire                            flush,            // empties the queue
    input  wire                            running,
    input  wire [    3*(SHARE_BITS+2)-1:0] origins,          // steady: -W times the lanes, then the first trail and lead
    output wire                            room,
    input  wire                            reserve,
    input  wire                            candidate_valid,  // the ranks in order, then anything at all
    input  wire [LOAD_BITS+2*SHARE_BITS:0] candidate,        // its share less W times the lanes, its share, and a load
    input  wire                            draws_valid,
    output wire                            moves,
    output wire                            gives,            // this move completes a rank of children
    output reg  [          SHARE_BITS+1:0] lead,
    output reg  [           LOAD_BITS-1:0] held              // the load of the rank in hand; the first move has none
);
  localparam BITS = SHARE_BITS + 2;

  reg [BITS-1:0] trail;
  // The next candidate, in registers of its own, as the queue may lie in a block RAM, whose output is slow.
  reg head_valid, negative;
  reg [SHARE_BITS-1:0] share, excess;
  reg [LOAD_BITS-1:0] load;
  wire queued_valid;
  wire [LOAD_BITS+2*SHARE_BITS:0] queued;
  wire falls_short = lead[BITS-1], spent = trail[BITS-1];
  wire refills = !head_valid || moves && spent;
  wire [BITS-1:0] change = !spent ? origins[2*BITS+:BITS] : falls_short ? {2'b00, share} : {{2{negative}}, excess};

  assign moves = running && head_valid && draws_valid;
  assign gives = moves && !falls_short;

  pipewright_axi_queue #(.WIDTH(LOAD_BITS + 2 * SHARE_BITS + 1), .ADDRESS_BITS(QUEUE_BITS)) queue (
      .clk(clk), .rst(flush), .room(room), .reserve(reserve), .result_valid(candidate_valid), .result(candidate),
      .out_valid(queued_valid), .out_word(queued), .out_ready(refills)
  );

  always @(posedge clk) begin
    if (!running) {trail, lead} <= origins[0+:2*BITS];
    else if (moves) {trail, lead} <= {trail + change, lead + change};
    if (moves && spent) held <= load;
    if (refills) {negative, excess, share, load} <= queued;
    head_valid <= !flush && (queued_valid || !refills);
  end
endmodule
