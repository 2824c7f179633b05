// Holds an item for CLOCKS clocks, and hands it to a bit-stream datapath on every STEP-th of them.
//
// cycle_last marks the last of those, after which the datapath's sources and counters start again from zero, so the
// next item may come exactly CLOCKS clocks after this one. The result is ready CLOCKS - STEP + LATENCY + 1 clocks
// after its item, for the one clock on which out_valid is high.
module pipewright_serial #(
    parameter CLOCKS  = 2,  // a multiple of STEP
    parameter STEP    = 1,
    parameter LATENCY = 1,  // of the datapath
    parameter WIDTH   = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             in_valid,
    input  wire [WIDTH-1:0] in_word,
    output wire             cycle_valid,
    output wire             cycle_last,
    output reg  [WIDTH-1:0] item,
    output wire             out_valid
);
  localparam LATER = CLOCKS / STEP - 1;
  localparam LATER_BITS = LATER > 0 ? $clog2(LATER + 1) : 1;
  localparam REST = STEP - 1;
  localparam REST_BITS = STEP > 1 ? $clog2(STEP) : 1;

  reg running;
  reg [LATER_BITS-1:0] remaining;
  reg [REST_BITS-1:0] resting;

  always @(posedge clk) begin
    running <= !rst && (in_valid || (running && !cycle_last));
    if (in_valid) begin
      item      <= in_word;
      remaining <= LATER[LATER_BITS-1:0];
      resting   <= 0;
    end else if (cycle_valid) begin
      remaining <= remaining - 1'b1;
      resting   <= REST[REST_BITS-1:0];
    end else resting <= resting - 1'b1;
  end

  assign cycle_valid = running && (STEP == 1 || resting == 0);
  assign cycle_last  = cycle_valid && remaining == 0;

  pipewright_delay #(
      .DEPTH(LATENCY)
  ) valid_delay (
      .clk(clk),
      .rst(rst),
      .enable(1'b1),
      .in_word(cycle_last),
      .out_word(out_valid)
  );
endmodule
