// Passes on a Ziggurat's draws, and gives each one that fell in a wedge twice, for a second read of the wedge table.
module pipewright_ziggurat_reread #(
    parameter WIDTH = 2
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             in_valid,
    output wire             in_ready,
    input  wire [WIDTH-1:0] in_data,    // the top bit marks a wedge
    output wire             out_valid,
    input  wire             out_ready,
    output wire [  WIDTH:0] out_data    // the draw, under a bit that marks its second turn
);
  reg again;
  wire stays = in_data[WIDTH-1] && !again;

  assign in_ready  = out_ready && !stays;
  assign out_valid = in_valid;
  assign out_data  = {again, in_data};

  always @(posedge clk)
    if (rst) again <= 1'b0;
    else if (in_valid && out_ready) again <= stays;
endmodule
