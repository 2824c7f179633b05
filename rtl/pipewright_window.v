// The neighbourhood of a stream, shared by all lanes.
//
// Each enabled clock takes a beat of LANES items, the earliest in the low bits. `span` shows the beat that came
// ceil(AHEAD / LANES) beats before the one now at the input, with the PAST items before it and the AHEAD items
// after it: lane n finds offset k at item PAST + n + k. After rst, all earlier items are zero.
module pipewright_window #(
    parameter WIDTH = 1,
    parameter LANES = 1,
    parameter PAST  = 1,
    parameter AHEAD = 1
) (
    input  wire                                clk,
    input  wire                                rst,
    input  wire                                enable,
    input  wire [             LANES*WIDTH-1:0] beat,
    output wire [(PAST+LANES+AHEAD)*WIDTH-1:0] span
);
  localparam HELD_ITEMS = PAST + (AHEAD + LANES - 1) / LANES * LANES;

  generate
    if (HELD_ITEMS == 0) begin : direct
      wire unused = &{1'b0, clk, rst, enable};
      assign span = beat;
    end else begin : buffered
      reg  [        HELD_ITEMS*WIDTH-1:0] held;
      wire [(HELD_ITEMS+LANES)*WIDTH-1:0] chain = {beat, held};

      always @(posedge clk)
        if (rst) held <= 0;
        else if (enable) held <= chain[LANES*WIDTH+:HELD_ITEMS*WIDTH];

      assign span = chain[0+:(PAST+LANES+AHEAD)*WIDTH];
    end
  endgenerate
endmodule
