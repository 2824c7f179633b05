// Each output is the one before with `count` distinct bits flipped. Positions come one a clock; repeats are skipped.
module pipewright_ciprng_flips #(
    parameter [31:0] FIRST = 0  // the word before the first output
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        count_valid,
    output wire        count_ready,
    input  wire [ 5:0] count_data,
    input  wire        position_valid,
    output wire        position_ready,
    input  wire [ 4:0] position_data,
    output wire        out_valid,
    input  wire        out_ready,
    output wire [31:0] out_data
);
  reg [31:0] word, flipped;
  reg [5:0] left;
  reg busy;

  wire taken = out_valid && out_ready;
  wire drawing = position_valid && position_ready;

  assign out_valid = busy && left == 0;
  assign out_data = word ^ flipped;
  assign count_ready = !busy || taken;
  assign position_ready = busy && left != 0;

  always @(posedge clk) begin
    if (rst) word <= FIRST;
    else if (taken) word <= out_data;

    if (rst) busy <= 0;
    else if (count_ready) busy <= count_valid;

    if (count_ready) begin
      left <= count_data;
      flipped <= 0;
    end else if (drawing) begin
      if (!flipped[position_data]) left <= left - 1'b1;
      flipped <= flipped | 32'd1 << position_data;
    end
  end
endmodule
