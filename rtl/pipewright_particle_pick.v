// Finds every lane's parent within the rank that the comb has in hand, for two lanes or more. It never stalls.
//
// A parent's tail is the sum of the shares after it in its rank. A child whose own lead is not negative comes from the
// first parent whose tail is no more than that lead, which a binary search finds. Any other waits for a later rank.
// The ranks lie in a ring, and only their places pass through the comb, so nothing wide depends on its loop.
// `parents` is whole 3 + 2 log2(LANES) clocks after the move that gives.
module pipewright_particle_pick #(
    parameter LANES      = 2,
    parameter STATE_BITS = 1,
    parameter TOTAL_BITS = 2,
    parameter SHARE_BITS = 3,
    parameter RING_BITS  = 4,
    parameter MEMORY     = 1
) (
    input  wire                            clk,
    input  wire                            flush,
    input  wire [          TOTAL_BITS-1:0] total,       // steady from log2(LANES) clocks before the first move
    input  wire                            write,
    input  wire [    LANES*STATE_BITS-1:0] candidates,
    input  wire [(LANES-1)*SHARE_BITS-1:0] tails,
    output reg  [           RING_BITS-1:0] next_place,  // where they go
    input  wire                            running,
    input  wire                            moves,
    input  wire                            gives,
    input  wire [          SHARE_BITS+1:0] lead,        // of the last lane's child
    input  wire [           RING_BITS-1:0] place,
    output reg  [    LANES*STATE_BITS-1:0] parents
);
  localparam LEVELS = $clog2(LANES), SLOTS = 1 << LEVELS, BITS = SHARE_BITS + 2;

  reg holding;
  reg [BITS-1:0] last_lead;
  reg [RING_BITS-1:0] first_place;
  wire [RING_BITS-1:0] places[0:LEVELS];
  wire [SHARE_BITS-1:0] multiples[0:LANES-1];  // of the total
  // The tails that each level may compare with, as a heap: node 1 halves the rank, and its children the halves.
  wire [SHARE_BITS-1:0] pivots[1:SLOTS-1];
  wire [LANES*STATE_BITS-1:0] rank;
  wire [STATE_BITS-1:0] states[0:SLOTS-1];
  wire [SHARE_BITS-1:0] wide_total = {{SHARE_BITS - TOTAL_BITS{1'b0}}, total};
  wire offered, completed;

  assign places[0] = first_place;

  always @(posedge clk) begin
    if (flush) next_place <= 0;
    else if (write) next_place <= next_place + 1'b1;
    holding <= running && (holding || moves);
    {last_lead, first_place} <= {lead, place};
  end

  // These need no reset: before every pass the comb is not running, which forgets the children that were found.
  pipewright_delay #(.WIDTH(2), .DEPTH(2 + 2 * LEVELS)) marks (
      .clk(clk), .rst(1'b0), .enable(1'b1), .in_word({moves && holding, gives || !running}), .out_word({offered, completed})
  );
  pipewright_store #(.WIDTH(LANES * STATE_BITS), .DEPTH(1 << RING_BITS), .MEMORY(MEMORY)) state_ring (
      .clk(clk), .write(write), .write_address(next_place), .write_word(candidates),
      .read_address(places[LEVELS]), .read_word(rank)
  );

  genvar lane, level, node;
  generate
    for (level = 0; level < LEVELS; level = level + 1) begin : levels
      reg [RING_BITS-1:0] early_place, late_place;

      always @(posedge clk) {early_place, late_place} <= {places[level], early_place};
      assign places[level+1] = late_place;
      for (node = 0; node < 1 << level; node = node + 1) begin : nodes
        localparam AT = ((2 * node + 1) << (LEVELS - 1 - level)) - 1;

        if (AT < LANES - 1) begin : stored
          pipewright_store #(.WIDTH(SHARE_BITS), .DEPTH(1 << RING_BITS), .MEMORY(MEMORY)) tail_ring (
              .clk(clk), .write(write), .write_address(next_place), .write_word(tails[AT*SHARE_BITS+:SHARE_BITS]),
              .read_address(places[level]), .read_word(pivots[(1<<level)+node])
          );
        end else begin : past_the_end
          assign pivots[(1<<level)+node] = 0;
        end
      end
    end

    for (lane = 0; lane < SLOTS; lane = lane + 1) begin : slots
      localparam AT = lane < LANES ? lane : LANES - 1;

      assign states[lane] = rank[AT*STATE_BITS+:STATE_BITS];
    end

    for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
      localparam TOP = lane > 0 ? $clog2(lane + 1) - 1 : 0;  // the highest bit of its number

      reg [BITS-1:0] own_lead;
      reg found;
      wire [BITS-1:0] leads[0:LEVELS];
      wire [LEVELS-1:0] indices[0:LEVELS];  // the bits decided so far, lowest last

      if (lane == 0) begin : none
        assign multiples[lane] = 0;
      end else if (lane == 1 << TOP) begin : shifted
        assign multiples[lane] = wide_total << TOP;
      end else begin : added
        reg [SHARE_BITS-1:0] multiple;

        always @(posedge clk) multiple <= multiples[lane-(1<<TOP)] + (wide_total << TOP);
        assign multiples[lane] = multiple;
      end

      assign leads[0] = own_lead;
      assign indices[0] = 0;
      for (level = 0; level < LEVELS; level = level + 1) begin : search
        localparam KNOWN_BITS = level > 0 ? level : 1;

        reg [SHARE_BITS-1:0] pivot;
        reg [BITS-1:0] early_lead, late_lead;
        reg [LEVELS-1:0] early_index, late_index;
        wire [SHARE_BITS-1:0] choices[0:(1<<level)-1];

        for (node = 0; node < 1 << level; node = node + 1) begin : nodes
          assign choices[node] = pivots[(1<<level)+node];
        end
        always @(posedge clk) begin
          pivot <= choices[indices[level][KNOWN_BITS-1:0]];
          {early_lead, late_lead} <= {leads[level], early_lead};
          early_index <= indices[level];
          late_index <= early_index << 1;
          late_index[0] <= early_lead[SHARE_BITS:0] < {1'b0, pivot};
        end
        assign leads[level+1] = late_lead;
        assign indices[level+1] = late_index;
      end

      always @(posedge clk) begin
        own_lead <= last_lead + {2'b00, multiples[LANES-1-lane]};
        if (offered && !found) parents[lane*STATE_BITS+:STATE_BITS] <= states[indices[LEVELS]];
        if (completed) found <= 1'b0;
        else if (offered) found <= !leads[LEVELS][BITS-1];
      end
    end
  endgenerate
endmodule
