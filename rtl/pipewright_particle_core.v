// The control and the memory of a particle filter. Its circuits are outside; each takes an item a clock and never stalls.
//
// A row takes two passes. The first resamples, moves each child and stores it with its log-likelihood. The second,
// which knows the largest of those, sums the weights and the weighted values. Weights are not stored: the next first
// pass works them out again. After a reset, the same two passes make the initial particles and report nothing.
//
// The lanes work in step, on a rank of particles a clock. Where they do not divide the particles, the first rank starts
// with fillers, which are moved like the rest but weigh nothing and count for nothing.
module pipewright_particle_core #(
    parameter PARTICLES         = 2,  // more than LANES
    parameter LANES             = 1,
    parameter STATE_BITS        = 1,
    parameter LIKELIHOOD_BITS   = 1,
    parameter TOTAL_BITS        = 2,
    parameter SHARE_BITS        = 2,  // TOTAL_BITS + log2(LANES)
    parameter OUTPUTS           = 1,
    parameter VALUE_BITS        = 1,
    parameter EXTRA_BITS        = 0,
    parameter COUNT_BITS        = 3,
    parameter ROW_BITS          = 1,
    parameter PRESENT_BITS      = 1,  // the top of a row
    parameter STEP_BITS         = 1,
    parameter OFFSET_BITS       = 16,
    parameter PICK_CLOCKS       = 0,  // from the comb's move to take
    parameter INITIAL_CLOCKS    = 1,  // from take to first_made
    parameter NEXT_CLOCKS       = 1,  // from take to next_made
    parameter LIKELIHOOD_CLOCKS = 1,  // from child to child_likelihood
    parameter WEIGHT_CLOCKS     = 3,  // from a read, two clocks before its particles, to their weights
    parameter SHARE_CLOCKS      = 3,  // from a read to its candidates and shares
    parameter TERM_CLOCKS       = 3,  // from a read to its terms
    parameter SETTLING_CLOCKS   = 2,  // from the last term to whole sums
    parameter PRIMING_CLOCKS    = 2,  // from a row to origins
    parameter QUEUE_BITS        = 3,
    parameter RING_BITS         = 4,
    parameter RING_MEMORY       = 1,
    parameter MEMORY            = 1,
    parameter [STEP_BITS-1:0] LAST_STEP = 1
) (
    input  wire                                          clk,
    input  wire                                          rst,
    input  wire                                          in_valid,
    output wire                                          in_ready,
    input  wire [                          ROW_BITS-1:0] in_beat,
    output reg  [                          ROW_BITS-1:0] row,
    output reg  [                         STEP_BITS-1:0] step,
    // Resampling. The tails have a word more than is read. The shares are the rank's less the stride, and the rank's.
    input  wire                                          offset_valid,
    input  wire [                       OFFSET_BITS-1:0] offset_drawn,
    output reg  [                       OFFSET_BITS-1:0] offset,
    input  wire [                  3*(SHARE_BITS+2)-1:0] origins,
    input  wire [                  LANES*STATE_BITS-1:0] candidates,
    input  wire [                  LANES*SHARE_BITS-1:0] tails,
    input  wire [                        2*SHARE_BITS:0] shares,
    // Generation. What is made has a flag on top: it was clamped.
    input  wire [                             LANES-1:0] draws_valid,
    output wire                                          take,
    output wire [                  LANES*STATE_BITS-1:0] parents,
    input  wire [              LANES*(STATE_BITS+1)-1:0] first_made,
    input  wire [              LANES*(STATE_BITS+1)-1:0] next_made,
    // Weighting.
    output reg  [                  LANES*STATE_BITS-1:0] children,
    input  wire [             LANES*LIKELIHOOD_BITS-1:0] likelihoods,
    output wire [LANES*(STATE_BITS+LIKELIHOOD_BITS)-1:0] particles,
    output wire [                   LIKELIHOOD_BITS-1:0] largest,
    output wire [                             LANES-1:0] weightless,
    // Grouping.
    output reg                                           clear,
    output wire                                          term_valid,
    input  wire [                        TOTAL_BITS-1:0] total,
    input  wire [   OUTPUTS*(TOTAL_BITS+VALUE_BITS)-1:0] sums,
    output wire                                          out_valid,
    input  wire                                          out_ready,
    output wire [   OUTPUTS*(VALUE_BITS+EXTRA_BITS)-1:0] means,
    output reg  [                        COUNT_BITS-1:0] saturated
);
  localparam RANKS = (PARTICLES + LANES - 1) / LANES, WIDTH = STATE_BITS + LIKELIHOOD_BITS;
  localparam [LANES-1:0] FILLERS = ~({LANES{1'b1}} << (RANKS * LANES - PARTICLES));
  localparam LOAD_BITS = LANES > 1 ? RING_BITS : STATE_BITS;

  reg was_reset, is_initial, idle, fetching, informed, stored, child_valid, child_last, child_first, late_first;
  reg [LANES-1:0] clamped;
  wire primed, making, made_all, drawn, moves, gives, room, candidate_valid, took_all, late_valid, late_last, ranked;
  wire at_start, weighs_first, weighing, weighed_all, term_last, summed, reporting;
  wire [1:0] first_marks, next_marks;
  wire [COUNT_BITS-1:0] clamps;
  wire [SHARE_BITS+1:0] lead;
  wire [LOAD_BITS-1:0] load, held;
  wire [LANES*STATE_BITS-1:0] late_children;
  wire [LANES*WIDTH-1:0] judged;
  wire makes = is_initial ? making && drawn : gives;
  wire accepts = in_valid && in_ready;
  wire fetches = fetching && room;
  wire reports = summed && !is_initial;
  // The sums and the total are the last row's result until it has been taken.
  wire swaps = stored && !reporting;

  assign in_ready = idle && offset_valid;
  assign weightless = weighs_first ? FILLERS : {LANES{1'b0}};

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
      localparam MADE = lane * (STATE_BITS + 1);

      wire counts = informed && !(late_first && FILLERS[lane]);

      always @(posedge clk)
        {clamped[lane], children[lane*STATE_BITS+:STATE_BITS]} <=
            is_initial ? first_made[MADE+:STATE_BITS+1] : next_made[MADE+:STATE_BITS+1];
      assign judged[lane*WIDTH+:WIDTH] = {
        counts ? likelihoods[lane*LIKELIHOOD_BITS+:LIKELIHOOD_BITS] : {LIKELIHOOD_BITS{1'b0}},
        late_children[lane*STATE_BITS+:STATE_BITS]
      };
    end

    if (LANES == 1) begin : alone
      wire unused = &{1'b0, tails, moves, lead, RING_MEMORY == 0};

      assign {drawn, load, parents} = {draws_valid, candidates, held};
    end else begin : together
      // The draws are taken some clocks after the comb has moved, so the sources must never pause once they have started.
      reg started;
      wire unused = &{1'b0, tails[(LANES-1)*SHARE_BITS+:SHARE_BITS]};

      always @(posedge clk) started <= !rst && &draws_valid;
      assign drawn = started;

      pipewright_particle_pick #(
          .LANES(LANES), .STATE_BITS(STATE_BITS), .TOTAL_BITS(TOTAL_BITS), .SHARE_BITS(SHARE_BITS),
          .RING_BITS(RING_BITS), .MEMORY(RING_MEMORY)
      ) pick (
          .clk(clk), .flush(!fetching), .total(total), .write(candidate_valid), .candidates(candidates),
          .tails(tails[0+:(LANES-1)*SHARE_BITS]), .next_place(load), .running(making), .moves(moves), .gives(gives),
          .lead(lead), .place(held), .parents(parents)
      );
    end
  endgenerate

  always @(posedge clk) begin
    was_reset <= rst;
    if (accepts) {row, offset} <= {in_beat, offset_drawn};
    informed <= !is_initial && |row[ROW_BITS-1-:PRESENT_BITS];
    child_first <= rst || child_last || child_first && !child_valid;
    late_first <= rst || late_last || late_first && !late_valid;
    if (rst) {is_initial, idle, fetching, stored, clear, child_valid, child_last, step} <= {1'b1, {6 + STEP_BITS{1'b0}}};
    else begin
      if (summed) is_initial <= 1'b0;
      idle <= summed || idle && !accepts;
      fetching <= accepts || fetching && !made_all;
      {child_last, child_valid} <= first_marks | next_marks;
      stored <= ranked || stored && !swaps;
      clear <= swaps;
      if (reports && step != LAST_STEP) step <= step + 1'b1;
    end
    if (clear) saturated <= clamps;
  end

  pipewright_delay #(.DEPTH(PRIMING_CLOCKS)) priming (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word(accepts), .out_word(primed)
  );
  pipewright_particle_count #(.COUNT(RANKS)) births (
      .clk(clk), .rst(rst), .start(primed || was_reset), .item(makes), .active(making), .ends(made_all)
  );
  pipewright_delay #(.DEPTH(SHARE_CLOCKS)) sharing (
      .clk(clk), .rst(!fetching), .enable(1'b1), .in_word(fetches), .out_word(candidate_valid)
  );
  pipewright_particle_comb #(.LOAD_BITS(LOAD_BITS), .SHARE_BITS(SHARE_BITS), .QUEUE_BITS(QUEUE_BITS)) comb (
      .clk(clk), .flush(!fetching), .running(making), .origins(origins), .room(room), .reserve(fetches),
      .candidate_valid(candidate_valid), .candidate({shares, load}), .draws_valid(drawn),
      .moves(moves), .gives(gives), .lead(lead), .held(held)
  );
  pipewright_delay #(.WIDTH(2), .DEPTH(PICK_CLOCKS)) picking (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({made_all, makes}), .out_word({took_all, take})
  );

  pipewright_delay #(.WIDTH(2), .DEPTH(INITIAL_CLOCKS)) starting (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({took_all, take} & {2{is_initial}}), .out_word(first_marks)
  );
  pipewright_delay #(.WIDTH(2), .DEPTH(NEXT_CLOCKS)) moving (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({took_all, take} & {2{!is_initial}}), .out_word(next_marks)
  );
  pipewright_particle_tally #(.LANES(LANES), .COUNT_BITS(COUNT_BITS)) tally (
      .clk(clk), .rst(rst), .clear(clear && !is_initial), .count(clamps),
      .flags(child_valid ? clamped & ~(child_first ? FILLERS : {LANES{1'b0}}) : {LANES{1'b0}})
  );
  pipewright_delay #(.WIDTH(2), .DEPTH(LIKELIHOOD_CLOCKS)) judging (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word({child_last, child_valid}), .out_word({late_last, late_valid})
  );
  pipewright_delay #(.WIDTH(LANES * STATE_BITS), .DEPTH(LIKELIHOOD_CLOCKS)) waiting (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(children), .out_word(late_children)
  );
  // While the lanes' largest log-likelihoods and their clamps are gathered.
  pipewright_delay #(.DEPTH($clog2(LANES))) ranking (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word(late_last), .out_word(ranked)
  );
  pipewright_particle_bank #(
      .RANKS(RANKS), .LANES(LANES), .STATE_BITS(STATE_BITS), .LIKELIHOOD_BITS(LIKELIHOOD_BITS), .MEMORY(MEMORY)
  ) bank (
      .clk(clk), .rst(rst), .child_valid(late_valid), .children(judged), .swap(clear), .rewind(idle),
      .read(fetches || weighing), .at_start(at_start), .particles(particles), .largest(largest)
  );
  pipewright_delay #(.DEPTH(WEIGHT_CLOCKS)) filling (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(at_start), .out_word(weighs_first)
  );

  pipewright_particle_count #(.COUNT(RANKS)) terms (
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
