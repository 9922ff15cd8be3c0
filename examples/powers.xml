<xml xmlns="http://www.w3.org/1999/xhtml">
  <block type="program" x="20" y="20">
    <field name="ID">powers</field>
    <comment pinned="false" h="80" w="220">Reads a number, and raises 2 to it with a function that calls itself.</comment>
    <next>
      <block type="function_statement">
        <field name="TYPE">int</field>
        <field name="VAR">power</field>
        <value name="NAME">
          <block type="function_param">
            <field name="TYPE">int</field>
            <field name="VAR">n</field>
          </block>
        </value>
        <statement name="BLOCK">
          <block type="controls_if">
            <value name="IF0">
              <block type="logic_compare">
                <field name="OP">LTE</field>
                <value name="A">
                  <block type="variable_single_name">
                    <field name="VAR">n</field>
                  </block>
                </value>
                <value name="B">
                  <block type="math_number">
                    <field name="NUM">0</field>
                  </block>
                </value>
              </block>
            </value>
            <statement name="DO0">
              <block type="return">
                <value name="NAME">
                  <block type="math_number">
                    <field name="NUM">1</field>
                  </block>
                </value>
              </block>
            </statement>
            <next>
              <block type="return">
                <value name="NAME">
                  <block type="math_arithmetic">
                    <field name="OP">MULTIPLY</field>
                    <value name="A">
                      <block type="math_number">
                        <field name="NUM">2</field>
                      </block>
                    </value>
                    <value name="B">
                      <block type="function_call">
                        <field name="FNAME">power</field>
                        <value name="NAME">
                          <block type="math_arithmetic">
                            <field name="OP">MINUS</field>
                            <value name="A">
                              <block type="variable_single_name">
                                <field name="VAR">n</field>
                              </block>
                            </value>
                            <value name="B">
                              <block type="math_number">
                                <field name="NUM">1</field>
                              </block>
                            </value>
                          </block>
                        </value>
                      </block>
                    </value>
                  </block>
                </value>
              </block>
            </next>
          </block>
        </statement>
        <next>
          <block type="main">
            <statement name="NAME">
              <block type="variable_single">
                <field name="TYPE">int</field>
                <value name="NAME">
                  <block type="variable_single_name">
                    <field name="VAR">n</field>
                  </block>
                </value>
                <next>
                  <block type="text_print">
                    <value name="TEXT">
                      <block type="text">
                        <field name="TEXT">Type a whole number: </field>
                      </block>
                    </value>
                    <next>
                      <block type="variable_read">
                        <field name="VAR">n</field>
                        <next>
                          <block type="text_print">
                            <value name="TEXT">
                              <block type="text_comma">
                                <field name="TEXT">2 to that power is </field>
                                <value name="NAME">
                                  <block type="function_call">
                                    <field name="FNAME">power</field>
                                    <value name="NAME">
                                      <block type="variable_single_name">
                                        <field name="VAR">n</field>
                                      </block>
                                    </value>
                                  </block>
                                </value>
                              </block>
                            </value>
                            <next>
                              <block type="text_print">
                                <value name="TEXT">
                                  <block type="text">
                                    <field name="TEXT">\n</field>
                                  </block>
                                </value>
                              </block>
                            </next>
                          </block>
                        </next>
                      </block>
                    </next>
                  </block>
                </next>
              </block>
            </statement>
          </block>
        </next>
      </block>
    </next>
  </block>
</xml>
