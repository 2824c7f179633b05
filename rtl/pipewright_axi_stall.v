// Back-pressure for a core that stands still while `advance` is low.
//
// The core's own last register is the stream's output. One spare register catches a result that the core moves past
// before it is taken, so that out_ready reaches neither `advance` nor in_ready in the same clock.
module pipewright_axi_stall #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             hungry,        // low once the core has had its last beat, and only drains
    input  wire             in_valid,
    output wire             in_ready,
    output wire             advance,
    input  wire             result_valid,
    input  wire [WIDTH-1:0] result,
    output wire             out_valid,
    output wire [WIDTH-1:0] out_word,
    input  wire             out_ready
);
  reg [WIDTH-1:0] spare;
  reg spare_full, sent;
  wire fresh = result_valid && !sent;

  assign in_ready  = hungry && !spare_full;
  assign advance   = !spare_full && (in_valid || !hungry);
  assign out_valid = spare_full || fresh;
  assign out_word  = spare_full ? spare : result;

  always @(posedge clk) begin
    if (!spare_full) spare <= result;
    spare_full <= !rst && !out_ready && (spare_full || (advance && fresh));
    sent <= !rst && !advance && (sent || (fresh && !spare_full && out_ready));
  end
endmodule
