// Systematic resampling, exact in integers: gives out parents, a child a clock, for as long as `running` is high.
//
// With N particles whose weights sum to W, child k comes from the first at which N times the running sum exceeds
// tooth + k W. `lead` is that excess, less 1, for the parent in hand and the next child; `trail` is the same for the
// child after. So a parent gives its last child on the clock that replaces it, and only a childless one costs a clock.
module pipewright_particle_comb #(
    parameter STATE_BITS = 1,
    parameter TOTAL_BITS = 2,
    parameter QUEUE_BITS = 2
) (
    input  wire                             clk,
    input  wire                             flush,            // empties the queue
    input  wire                             running,
    input  wire [     3*(TOTAL_BITS+2)-1:0] origins,          // steady: -W, then what trail and lead start from
    output wire                             room,
    input  wire                             reserve,
    input  wire                             candidate_valid,  // the particles in order, then anything at all
    input  wire [STATE_BITS+2*TOTAL_BITS:0] candidate,        // N w - W, N w, and the state
    input  wire                             draws_valid,
    output wire                             gives,
    output reg  [           STATE_BITS-1:0] parent
);
  localparam BITS = TOTAL_BITS + 2;

  reg [BITS-1:0] lead, trail;
  // The next candidate, in registers of its own, as the queue may lie in a block RAM, whose output is slow.
  reg head_valid, negative;
  reg [TOTAL_BITS-1:0] share, excess;
  reg [STATE_BITS-1:0] state;
  wire queued_valid;
  wire [STATE_BITS+2*TOTAL_BITS:0] queued;
  wire childless = lead[BITS-1], spent = trail[BITS-1];
  wire moves = running && head_valid && draws_valid;
  wire refills = !head_valid || moves && spent;
  wire [BITS-1:0] change = !spent ? origins[2*BITS+:BITS] : childless ? {2'b00, share} : {{2{negative}}, excess};

  assign gives = moves && !childless;

  pipewright_axi_queue #(.WIDTH(STATE_BITS + 2 * TOTAL_BITS + 1), .ADDRESS_BITS(QUEUE_BITS)) queue (
      .clk(clk), .rst(flush), .room(room), .reserve(reserve), .result_valid(candidate_valid), .result(candidate),
      .out_valid(queued_valid), .out_word(queued), .out_ready(refills)
  );

  always @(posedge clk) begin
    if (!running) {trail, lead} <= origins[0+:2*BITS];
    else if (moves) {trail, lead} <= {trail + change, lead + change};
    if (moves && spent) parent <= state;
    if (refills) {negative, excess, share, state} <= queued;
    head_valid <= !flush && (queued_valid || !refills);
  end
endmodule
