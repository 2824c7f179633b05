// Back-pressure for a core that cannot stand still: each item reserves a place for its result before it goes in.
//
// With more places than the core has items in flight, one result leaves on every clock.
module pipewright_axi_queue #(
    parameter WIDTH = 1,
    parameter ADDRESS_BITS = 2
) (
    input  wire             clk,
    input  wire             rst,
    output wire             room,
    input  wire             reserve,
    input  wire             result_valid,
    input  wire [WIDTH-1:0] result,
    output reg              out_valid,
    output reg  [WIDTH-1:0] out_word,
    input  wire             out_ready
);
  reg [WIDTH-1:0] places[0:(1<<ADDRESS_BITS)-1];
  reg [ADDRESS_BITS:0] reserved, head, tail;
  wire fetch = head != tail && (!out_valid || out_ready);

  assign room = !reserved[ADDRESS_BITS];

  always @(posedge clk) begin
    if (result_valid) places[tail[ADDRESS_BITS-1:0]] <= result;
    if (fetch) out_word <= places[head[ADDRESS_BITS-1:0]];
  end

  always @(posedge clk)
    if (rst) {reserved, head, tail, out_valid} <= 0;
    else begin
      if (result_valid) tail <= tail + 1'b1;
      if (fetch) head <= head + 1'b1;
      if (reserve != fetch) reserved <= reserve ? reserved + 1'b1 : reserved - 1'b1;
      out_valid <= fetch || (out_valid && !out_ready);
    end
endmodule
