// Visits a grid at one point a clock, the last axis fastest, and follows each point to its sum.
// The delays have no reset: hold rst until they have emptied.
module pipewright_sum_walk #(
    parameter DENSITY = 2,
    parameter SIMPSON = 0,
    parameter AXES    = 1,
    parameter BY_ROWS = 0,  // 1: a sum for each index of axis 0, which has no weight
    parameter LATENCY = 1,  // of the integrand
    parameter PIECES  = 1   // of the widest accumulator
) (
    input  wire                         clk,
    input  wire                         rst,
    input  wire                         start,
    input  wire                         one_sum,     // stop after the first
    output wire [$clog2(DENSITY+1)-1:0] column,      // the last axis's index, a clock before the integrand reads it
    output reg  [             AXES-1:0] restarts,    // for the coordinates
    output reg  [             AXES-1:0] steps,
    output wire                         term_valid,  // with the integrand's outputs
    output wire                         term_first,
    output wire [                  3:0] term_shift,
    output wire                         summed,      // the accumulators give a whole sum
    output wire                         finished     // and it is the last
);
  localparam BITS = $clog2(DENSITY + 1);

  reg running, valid, opens, closes, ends;
  reg [3:0] shift, total;
  wire [AXES-1:0] first, last, restart, step;
  wire [2*AXES-1:0] shifts;
  wire [BITS*AXES-1:0] indices;
  wire closing = running && &last[AXES-1:BY_ROWS];
  wire ending = closing && (one_sum || last[0]);

  genvar axis;
  generate
    for (axis = 0; axis < AXES; axis = axis + 1) begin : axes
      localparam [AXES-1:0] INNER = {AXES{1'b1}} << (axis + 1);

      assign step[axis] = &(last | ~INNER);
      assign restart[axis] = !running || step[axis] && last[axis];
      pipewright_sum_axis #(.DENSITY(DENSITY), .SIMPSON(SIMPSON)) counter (
          .clk(clk), .restart(restart[axis]), .step(step[axis]), .index(indices[BITS*axis+:BITS]),
          .first(first[axis]), .last(last[axis]), .shift(shifts[2*axis+:2])
      );
    end
  endgenerate

  integer weighted;
  always @* begin
    total = 0;
    for (weighted = BY_ROWS; weighted < AXES; weighted = weighted + 1) total = total + {2'd0, shifts[2*weighted+:2]};
  end

  always @(posedge clk) begin
    running <= !rst && (start || running && !ending);
    {restarts, steps, shift} <= {restart, step, total};
    {valid, opens, closes, ends} <= {running, running && &first[AXES-1:BY_ROWS], closing, ending};
  end

  pipewright_delay #(.WIDTH(6), .DEPTH(LATENCY)) to_terms (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word({valid, opens, shift}),
      .out_word({term_valid, term_first, term_shift})
  );
  pipewright_delay #(.WIDTH(2), .DEPTH(LATENCY + 1 + PIECES)) to_sums (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word({closes, ends}), .out_word({summed, finished})
  );

  assign column = indices[BITS*(AXES-1)+:BITS];
  wire unused = &{1'b0, indices, first, shifts};
endmodule
