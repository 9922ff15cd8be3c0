<xml xmlns="http://www.w3.org/1999/xhtml">
  <block type="program" x="20" y="20">
    <field name="ID">countdown</field>
    <comment pinned="false" h="80" w="220">Counts down from 5, with a variable and a loop.</comment>
    <next>
      <block type="main">
        <statement name="NAME">
          <block type="variable_single">
            <field name="TYPE">int</field>
            <value name="NAME">
              <block type="variable_single_name">
                <field name="VAR">left</field>
              </block>
            </value>
            <next>
              <block type="variable_single_set">
                <field name="VAR">left</field>
                <value name="NAME">
                  <block type="math_number">
                    <field name="NUM">5</field>
                  </block>
                </value>
                <next>
                  <block type="controls_whileUntil">
                    <field name="MODE">WHILE</field>
                    <value name="BOOL">
                      <block type="logic_compare">
                        <field name="OP">GT</field>
                        <value name="A">
                          <block type="variable_single_name">
                            <field name="VAR">left</field>
                          </block>
                        </value>
                        <value name="B">
                          <block type="math_number">
                            <field name="NUM">0</field>
                          </block>
                        </value>
                      </block>
                    </value>
                    <statement name="DO">
                      <block type="text_print">
                        <value name="TEXT">
                          <block type="variable_single_name_comma">
                            <field name="VAR">left</field>
                            <value name="NAME">
                              <block type="text">
                                <field name="TEXT">\n</field>
                              </block>
                            </value>
                          </block>
                        </value>
                        <next>
                          <block type="variable_single_set">
                            <field name="VAR">left</field>
                            <value name="NAME">
                              <block type="math_arithmetic">
                                <field name="OP">MINUS</field>
                                <value name="A">
                                  <block type="variable_single_name">
                                    <field name="VAR">left</field>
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
                        </next>
                      </block>
                    </statement>
                    <next>
                      <block type="text_print">
                        <value name="TEXT">
                          <block type="text">
                            <field name="TEXT">Lift-off!\n</field>
                          </block>
                        </value>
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
</xml>
