// Ends the streams of a kernel that looks AHEAD items ahead (at least 1).
//
// After an item with in_last, in_ready is low for AHEAD clocks while the windows shift in zeros. The last of those
// clocks also clears the windows, so that the next stream does not see this one.
module pipewright_flush #(
    parameter AHEAD = 1
) (
    input  wire clk,
    input  wire rst,
    input  wire in_valid,
    input  wire in_last,
    output reg  in_ready,
    output wire shift,
    output wire clear
);
  localparam BITS = $clog2(AHEAD + 1);

  reg [BITS-1:0] remaining;
  wire finishing = !in_ready && remaining == 1;

  always @(posedge clk) begin
    remaining <= in_ready ? AHEAD[BITS-1:0] : remaining - 1'b1;
    if (rst || finishing) in_ready <= 1'b1;
    else if (in_valid && in_last) in_ready <= 1'b0;
  end

  assign shift = in_valid || !in_ready;
  assign clear = rst || finishing;
endmodule
