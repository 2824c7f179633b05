// The control and the memory of a particle filter. Its circuits are outside; each takes an item a clock and never stalls.
//
// A row takes two passes. The first resamples, moves each child and stores it with its log-likelihood. The second,
// which knows the largest of those, sums the weights and the weighted values. Weights are not stored: the next first
// pass works them out again. After a reset, the same two passes make the initial particles and report nothing.
module pipewright_particle_core #(
    parameter PARTICLES         = 2,
    parameter STATE_BITS        = 1,
    parameter LIKELIHOOD_BITS   = 1,
    parameter TOTAL_BITS        = 2,
    parameter OUTPUTS           = 1,
    parameter VALUE_BITS        = 1,
    parameter EXTRA_BITS        = 0,
    parameter COUNT_BITS        = 3,
    parameter ROW_BITS          = 1,
    parameter PRESENT_BITS      = 1,  // the top of a row
    parameter STEP_BITS         = 1,
    parameter OFFSET_BITS       = 16,
    parameter INITIAL_CLOCKS    = 1,  // from take to first_made
    parameter NEXT_CLOCKS       = 1,  // from take to next_made
    parameter LIKELIHOOD_CLOCKS = 1,  // from child to child_likelihood
    parameter SHARE_CLOCKS      = 3,  // from a read, two clocks before its particle, to its candidate
    parameter TERM_CLOCKS       = 3,  // from a read to its terms
    parameter SETTLING_CLOCKS   = 2,  // from the last term to whole sums
    parameter PRIMING_CLOCKS    = 2,  // from a row to origins
    parameter QUEUE_BITS        = 3,
    parameter MEMORY            = 1,
    parameter [STEP_BITS-1:0] LAST_STEP = 1
) (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire                                       in_valid,
    output wire                                       in_ready,
    input  wire [                       ROW_BITS-1:0] in_beat,
    output reg  [                       ROW_BITS-1:0] row,
    output reg  [                      STEP_BITS-1:0] step,
    // Resampling.
    input  wire                                       offset_valid,
    input  wire [                    OFFSET_BITS-1:0] offset_drawn,
    output reg  [                    OFFSET_BITS-1:0] offset,
    input  wire [               3*(TOTAL_BITS+2)-1:0] origins,
    input  wire [          STATE_BITS+2*TOTAL_BITS:0] candidate,
    // Generation. What is made has a flag on top: it was clamped.
    input  wire                                       draws_valid,
    output wire                                       take,
    output wire [                     STATE_BITS-1:0] parent,
    input  wire [                       STATE_BITS:0] first_made,
    input  wire [                       STATE_BITS:0] next_made,
    // Weighting.
    output reg  [                     STATE_BITS-1:0] child,
    input  wire [                LIKELIHOOD_BITS-1:0] child_likelihood,
    output wire [     STATE_BITS+LIKELIHOOD_BITS-1:0] particle,
    output wire [                LIKELIHOOD_BITS-1:0] largest,
    // Grouping.
    output reg                                        clear,
    output wire                                       term_valid,
    input  wire [                     TOTAL_BITS-1:0] total,
    input  wire [OUTPUTS*(TOTAL_BITS+VALUE_BITS)-1:0] sums,
    output wire                                       out_valid,
    input  wire                                       out_ready,
    output wire [OUTPUTS*(VALUE_BITS+EXTRA_BITS)-1:0] means,
    output reg  [                     COUNT_BITS-1:0] saturated
);
  reg was_reset, is_initial, idle, fetching, informed, stored, child_valid, child_last, clamped;
  reg [COUNT_BITS-1:0] clamps;
  wire primed, making, made_all, gives, room, candidate_valid, weighing, weighed_all, term_last, summed, reporting;
  wire late_valid, late_last;
  wire [1:0] first_marks, next_marks;
  wire [STATE_BITS-1:0] late_child;
  wire accepts = in_valid && in_ready;
  wire fetches = fetching && room;
  wire reports = summed && !is_initial;
  // The sums and the total are the last row's result until it has been taken.
  wire swaps = stored && !reporting;

  assign in_ready = idle && offset_valid;
  assign take = is_initial ? making && draws_valid : gives;

  always @(posedge clk) begin
    was_reset <= rst;
    if (accepts) {row, offset} <= {in_beat, offset_drawn};
    informed <= !is_initial && |row[ROW_BITS-1-:PRESENT_BITS];
    {clamped, child} <= is_initial ? first_made : next_made;
    if (rst) {is_initial, idle, fetching, stored, clear, child_valid, child_last, step} <= {1'b1, {6 + STEP_BITS{1'b0}}};
    else begin
      if (summed) is_initial <= 1'b0;
      idle <= summed || idle && !accepts;
      fetching <= accepts || fetching && !made_all;
      {child_last, child_valid} <= first_marks | next_marks;
      stored <= late_last || stored && !swaps;
      clear <= swaps;
      if (reports && step != LAST_STEP) step <= step + 1'b1;
    end
    if (rst || clear && !is_initial) clamps <= 0;
    else if (child_valid && clamped) clamps <= clamps + 1'b1;
    if (clear) saturated <= clamps;
  end

  pipewright_delay #(.DEPTH(PRIMING_CLOCKS)) priming (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word(accepts), .out_word(primed)
  );
  pipewright_particle_count #(.COUNT(PARTICLES)) children (
      .clk(clk), .rst(rst), .start(primed || was_reset), .item(take), .active(making), .ends(made_all)
  );
  pipewright_delay #(.DEPTH(SHARE_CLOCKS)) sharing (
      .clk(clk), .rst(!fetching), .enable(1'b1), .in_word(fetches), .out_word(candidate_valid)
  );
  pipewright_particle_comb #(.STATE_BITS(STATE_BITS), .TOTAL_BITS(TOTAL_BITS), .QUEUE_BITS(QUEUE_BITS)) comb (
      .clk(clk), .flush(!fetching), .running(making), .origins(origins), .room(room), .reserve(fetches),
      .candidate_valid(candidate_valid), .candidate(candidate), .draws_valid(draws_valid), .gives(gives), .parent(parent)
  );

  pipewright_delay #(.WIDTH(2), .DEPTH(INITIAL_CLOCKS)) starting (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({made_all, take} & {2{is_initial}}), .out_word(first_marks)
  );
  pipewright_delay #(.WIDTH(2), .DEPTH(NEXT_CLOCKS)) moving (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({made_all, take} & {2{!is_initial}}), .out_word(next_marks)
  );
  pipewright_delay #(.WIDTH(2), .DEPTH(LIKELIHOOD_CLOCKS)) judging (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({child_last, child_valid}), .out_word({late_last, late_valid})
  );
  pipewright_delay #(.WIDTH(STATE_BITS), .DEPTH(LIKELIHOOD_CLOCKS)) waiting (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(child), .out_word(late_child)
  );
  pipewright_particle_bank #(
      .PARTICLES(PARTICLES), .STATE_BITS(STATE_BITS), .LIKELIHOOD_BITS(LIKELIHOOD_BITS), .MEMORY(MEMORY)
  ) bank (
      .clk(clk), .rst(rst), .child_valid(late_valid),
      .child({informed ? child_likelihood : {LIKELIHOOD_BITS{1'b0}}, late_child}),
      .swap(clear), .rewind(idle), .read(fetches || weighing), .particle(particle), .largest(largest)
  );

  pipewright_particle_count #(.COUNT(PARTICLES)) terms (
      .clk(clk), .rst(rst), .start(clear), .item(weighing), .active(weighing), .ends(weighed_all)
  );
  pipewright_delay #(.WIDTH(2), .DEPTH(TERM_CLOCKS)) grouping (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({weighed_all, weighing}), .out_word({term_last, term_valid})
  );
  pipewright_delay #(.DEPTH(SETTLING_CLOCKS)) settling (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word(term_last), .out_word(summed)
  );
  pipewright_particle_means #(
      .OUTPUTS(OUTPUTS), .TOTAL_BITS(TOTAL_BITS), .VALUE_BITS(VALUE_BITS), .EXTRA_BITS(EXTRA_BITS)
  ) divider (
      .clk(clk), .rst(rst), .start(reports), .total(total), .sums(sums), .busy(reporting),
      .out_valid(out_valid), .out_ready(out_ready), .means(means)
  );
endmodule
