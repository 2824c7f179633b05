// Says where each point of a stream of problems lies. Problems go round the cores, each lap into the other bank.
module pipewright_column_walk #(
    parameter POINTS = 3,
    parameter CORES  = 1,
    parameter LANES  = 1,
    parameter SLOTS  = 3
) (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       advance,
    output reg  [                1:0] lap,      // the low bit is the bank
    output reg  [          CORES-1:0] core,     // one bit high
    output reg  [$clog2(LANES+1)-1:0] lane,
    output reg  [  $clog2(SLOTS)-1:0] slot,
    output reg                        last      // the problem's last point
);
  localparam SLOT_BITS = $clog2(SLOTS), POINT_BITS = $clog2(POINTS);
  localparam LAST_EVEN = (SLOTS - 1) / 2 * 2, LAST_ODD = SLOTS / 2 * 2 - 1;
  localparam TWO = 2, BEFORE_LAST = POINTS - 2;

  reg [POINT_BITS-1:0] point;

  always @(posedge clk) begin
    if (rst || advance && last) {point, lane, slot, last} <= 0;
    else if (advance) begin
      point <= point + 1'b1;
      last  <= point == BEFORE_LAST[POINT_BITS-1:0];
      // A lane's points lie up the even slots, then down the odd ones.
      if (slot == 1) {lane, slot} <= {lane + 1'b1, {SLOT_BITS{1'b0}}};
      else if (slot == LAST_EVEN[SLOT_BITS-1:0]) slot <= LAST_ODD[SLOT_BITS-1:0];
      else slot <= slot[0] ? slot - TWO[SLOT_BITS-1:0] : slot + TWO[SLOT_BITS-1:0];
    end

    if (rst) begin
      lap  <= 0;
      core <= 1;
    end else if (advance && last) begin
      core <= core << 1 | core >> CORES - 1;
      if (core[CORES-1]) lap <= lap + 1'b1;
    end
  end
endmodule
