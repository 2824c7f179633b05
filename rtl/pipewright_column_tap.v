// Picks from a lane's window the point that lies OFFSET (not 0) above the one at its centre.
//
// Slots go inwards: even ones up from the lane's first point, odd ones down from its last. A point K further in is
// therefore 2K slots ahead, and one K further out is 2K slots behind. Where the two halves meet, a slot v >= SLOTS
// stands for slot 2 SLOTS - 1 - v. At the lane's ends, v < 0 stands for slot -1 - v of the next lane: the halo.
module pipewright_column_tap #(
    parameter WIDTH  = 1,
    parameter SLOTS  = 2,
    parameter REACH  = 1,
    parameter OFFSET = 1
) (
    input  wire                         clk,
    input  wire [    $clog2(SLOTS)-1:0] slot,       // at the centre on the next clock
    input  wire [(4*REACH+1)*WIDTH-1:0] window,     // the earliest slot in the low bits
    input  wire [(4*REACH+1)*WIDTH-1:0] neighbour,  // the window of the lane on the side of OFFSET
    output reg  [            WIDTH-1:0] tap
);
  localparam K = OFFSET < 0 ? -OFFSET : OFFSET;
  localparam CENTRE = 2 * REACH;
  localparam INWARD = OFFSET < 0 ? 1 : 0;  // the parity of the slots for which OFFSET points inwards
  localparam LAST_INWARD = SLOTS - 1 - (SLOTS - 1 - INWARD) % 2;
  localparam BITS = $clog2(K + 1);

  // Even choices look inwards and odd ones outwards. The first two are the plain ones.
  wire [WIDTH-1:0] choices[0:2*K+1];
  wire [K:1] special;
  reg [BITS:0] choice;
  wire unused = &{1'b0, window, neighbour};

  assign choices[0] = window[(CENTRE+2*K)*WIDTH+:WIDTH];
  assign choices[1] = window[(CENTRE-2*K)*WIDTH+:WIDTH];

  genvar m;
  generate
    for (m = 1; m <= K; m = m + 1) begin : folds
      localparam INNER = LAST_INWARD - 2 * (m - 1), OUTER = 2 * m - 1 - INWARD;

      assign special[m] = slot == INNER[$clog2(SLOTS)-1:0] || slot == OUTER[$clog2(SLOTS)-1:0];
      assign choices[2*m] = window[(CENTRE+2*(SLOTS-INNER-K)-1)*WIDTH+:WIDTH];
      assign choices[2*m+1] = neighbour[(CENTRE+2*(K-OUTER)-1)*WIDTH+:WIDTH];
    end
  endgenerate

  function [BITS-1:0] position(input [K:1] one_hot);
    integer at;
    begin
      position = 0;
      for (at = 1; at <= K; at = at + 1) if (one_hot[at]) position = position | at[BITS-1:0];
    end
  endfunction

  wire [BITS:0] next_choice = {position(special), slot[0] != INWARD[0]};

  always @(posedge clk) begin
    choice <= next_choice;
    tap <= choices[choice];
  end
endmodule
