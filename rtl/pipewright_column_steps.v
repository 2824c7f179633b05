// Takes a core's two banks in turn, and gives a tick for each step of the problem in one.
module pipewright_column_steps #(
    parameter STEPS  = 1,
    parameter PERIOD = 2,  // clocks from tick to tick
    parameter DRAIN  = 2   // clocks from the last tick to the last write; at least PERIOD - 1
) (
    input  wire       clk,
    input  wire       rst,
    input  wire [1:0] filled,    // by bank: its last point is being loaded
    output wire       start,     // two clocks before a problem's first tick
    output reg        tick,
    output reg  [1:0] stepping,  // by bank
    output reg  [1:0] finishes   // by bank: flips when its problem is done
);
  localparam TIMER_BITS = $clog2(DRAIN + 1), STEP_BITS = $clog2(STEPS + 1);
  localparam GAP = PERIOD - 1;

  reg bank;
  reg [1:0] waiting;
  reg [TIMER_BITS-1:0] timer;
  reg [STEP_BITS-1:0] steps_left;
  wire [1:0] turn = {bank, !bank};
  wire due = stepping != 0 && timer == 0;

  assign start = stepping == 0 && waiting[bank];

  always @(posedge clk) begin
    if (stepping == 0) begin
      timer <= 0;
      steps_left <= STEPS[STEP_BITS-1:0];
    end else if (due) begin
      timer <= steps_left == 1 ? DRAIN[TIMER_BITS-1:0] : GAP[TIMER_BITS-1:0];
      steps_left <= steps_left - 1'b1;
    end else timer <= timer - 1'b1;

    if (rst) {bank, waiting, tick, stepping, finishes} <= 0;
    else begin
      waiting <= filled | waiting & ~stepping;
      tick <= due && steps_left != 0;
      if (start) stepping <= turn;
      else if (due && steps_left == 0) {bank, stepping, finishes} <= {!bank, 2'b00, finishes ^ turn};
    end
  end
endmodule
